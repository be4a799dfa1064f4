import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { navigate } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { restoreSession } from "../../app/session";
import { Field, Form } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";
import { NewPasswordField } from "./fields";

export default function ResetPassword({ url }: PageProps) {
  // The skip link sets a fragment too.
  const code = url.hash === "#main" ? "" : url.hash.slice(1);
  return code ? <NewPasswordForm code={code} /> : <ForgotPasswordForm />;
}

function NewPasswordForm({ code }: { code: string }) {
  async function choose(text: (name: string) => string) {
    await api.POST("/api/v1/password-resets/redemption", { body: { code, password: text("new_password") } });
    await restoreSession();
    navigate("/sign-in?password_set", { replace: true });
  }
  return (
    <Page narrow title="Choose a password" lead="This link works once.">
      <Card>
        <Form submit="Set the password" onSubmit={choose}>
          <NewPasswordField />
        </Form>
      </Card>
      <a href="/reset-password">Ask for a new link</a>
    </Page>
  );
}

function ForgotPasswordForm() {
  const [sent, setSent] = useState(false);
  async function ask(text: (name: string) => string) {
    await api.POST("/api/v1/password-resets", { body: { email: text("email") } });
    setSent(true);
  }
  return (
    <Page narrow title="Reset your password" lead="You get a link by e-mail, which works for an hour.">
      {sent ? (
        <p class="notice good" role="status">
          If that address has an account, the link is on its way.
        </p>
      ) : (
        <Card>
          <Form submit="Send the link" onSubmit={ask}>
            <Field label="E-mail address">
              <input name="email" type="email" autocomplete="email" required />
            </Field>
          </Form>
        </Card>
      )}
    </Page>
  );
}
