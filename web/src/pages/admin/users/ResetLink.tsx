import type { Schemas } from "../../../api/client";
import { time } from "../../../ui/format";
import { ShownOnce } from "../../../ui/OneTimeSecret";

export function ResetLink({ reset }: { reset: Schemas["PasswordReset"] }) {
  return (
    <>
      <p>Give this link to the user alone. It sets a password once, until {time(reset.expires_at)}.</p>
      <ShownOnce label="Password link" value={reset.link} />
    </>
  );
}
