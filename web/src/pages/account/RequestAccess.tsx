import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { Field, Form } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";
import { CountryField, OPEN_ROLES, type Role, RoleField, readCountry } from "./fields";

export default function RequestAccess() {
  const [sent, setSent] = useState(false);
  async function send(text: (name: string) => string) {
    await api.POST("/api/v1/access-requests", {
      body: {
        name: text("name"),
        email: text("email"),
        organisation_name: text("organisation"),
        country: readCountry(text),
        role: text("role") as Role,
        reason: text("reason") || null,
      },
    });
    setSent(true);
  }
  return (
    <Page narrow title="Request access" lead="An administrator of this register decides on each request.">
      {sent ? (
        <p class="notice good" role="status">
          Your request is sent. If an e-mail asks you to verify your address, open its link. Once the request
          is approved, you will get a link with which to choose a password.
        </p>
      ) : (
        <Card>
          <Form submit="Send the request" onSubmit={send}>
            <Field label="Your name">
              <input name="name" autocomplete="name" required />
            </Field>
            <Field label="E-mail address">
              <input name="email" type="email" autocomplete="email" required />
            </Field>
            <Field label="Organisation">
              <input name="organisation" autocomplete="organization" required />
            </Field>
            <CountryField />
            <RoleField roles={OPEN_ROLES} />
            <Field label="Reason" hint="Optional. Anything that helps the administrator to decide.">
              <textarea name="reason" rows={3} />
            </Field>
          </Form>
        </Card>
      )}
    </Page>
  );
}
