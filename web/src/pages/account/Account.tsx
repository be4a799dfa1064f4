import { LogOut } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, Problem } from "../../api/client";
import { navigate } from "../../app/location";
import { setMe, useMe } from "../../app/session";
import { DescriptionList } from "../../ui/DescriptionList";
import { humanise } from "../../ui/format";
import { ActionButton, Field, Form } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";
import { formatLimits, NewPasswordField } from "./fields";
import { Tokens } from "./Tokens";
import "./account.css";

async function signOut() {
  await api.DELETE("/api/v1/session").catch((error) => {
    const endedAlready = error instanceof Problem && error.status === 401;
    if (!endedAlready) throw error;
  });
  setMe(null);
  navigate("/sign-in");
}

async function changePassword(text: (name: string) => string) {
  const change = { current_password: text("current_password"), new_password: text("new_password") };
  await api.PUT("/api/v1/me/password", { body: change });
  setMe(null);
  navigate("/sign-in?password_set&return_to=/account");
}

function UnverifiedAddress() {
  const [sent, setSent] = useState(false);
  return (
    <div class="notice warn">
      <span role="status">
        {sent
          ? "The link is on its way."
          : "Your address is not verified, so it gets no alerts and no link to reset your password."}
      </span>
      <ActionButton
        look="small"
        act={() => api.POST("/api/v1/email-verifications").then(() => setSent(true))}
      >
        Send a verification link
      </ActionButton>
    </div>
  );
}

export default function Account() {
  const me = useMe();
  if (!me) return null;
  const facts = Object.entries({
    "E-mail address": me.email,
    Role: humanise(me.role),
    Organisation: me.organisation_name,
    Country: me.country,
    "Granted datasets": me.datasets.join(", "),
    ...(me.limits && { Limits: formatLimits(me.limits) }),
  }).map(([name, value]): [string, string] => [name, value || "None"]);
  return (
    <Page
      kicker="Your account"
      title={me.name ?? "Account"}
      actions={
        <>
          {me.role !== "railway_undertaking" && me.role !== "administrator" && (
            <a class="button" href="/audit">
              Your organisation’s audit trail
            </a>
          )}
          <ActionButton act={signOut}>
            <LogOut size={16} aria-hidden />
            Sign out
          </ActionButton>
        </>
      }
    >
      <div class="grid">
        <Card title="Profile">
          <DescriptionList class="profile" termClass="muted" entries={facts} />
          <p class="muted">An administrator can change these.</p>
          {me.email_status === "unverified" && <UnverifiedAddress />}
        </Card>
        <Card title="Password">
          <Form submit="Change the password" onSubmit={changePassword}>
            <input hidden readOnly autocomplete="username" value={me.email ?? "admin"} />
            <Field label="Current password">
              <input name="current_password" type="password" autocomplete="current-password" required />
            </Field>
            <NewPasswordField />
          </Form>
        </Card>
      </div>
      <Tokens me={me} />
    </Page>
  );
}
