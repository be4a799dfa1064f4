import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../api/client";
import type { PageProps } from "../../app/pages";
import { restoreSession } from "../../app/session";
import { Form } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";

function nextStep({ approved, password_link_sent }: Schemas["VerifiedEmail"]): string {
  if (!approved) return "If your request is approved, you will get a link with which to choose a password.";
  return password_link_sent
    ? "A link with which to choose a password is on its way."
    : "Nothing more is needed.";
}

/** It asks first, because mail scanners open links. */
export default function VerifyEmail({ url }: PageProps) {
  // Kept from the start, because the skip link replaces the fragment.
  const [code, setCode] = useState("");
  const fragment = url.hash.slice(1);
  if (fragment && fragment !== "main" && fragment !== code) setCode(fragment);
  const [verified, setVerified] = useState<Schemas["VerifiedEmail"]>();
  async function verify() {
    setVerified(await body(api.POST("/api/v1/email-verifications/redemption", { body: { code } })));
    await restoreSession();
  }
  return (
    <Page narrow title="Verify your e-mail address" lead="Go on only if you asked for access yourself.">
      {verified ? (
        <p class="notice good" role="status">
          {verified.email} is verified. {nextStep(verified)}
        </p>
      ) : code ? (
        <Card>
          <Form submit="Verify my address" onSubmit={verify} />
        </Card>
      ) : (
        <p class="notice warn">This link is incomplete. Open the whole link from the e-mail.</p>
      )}
    </Page>
  );
}
