import type { Schemas } from "../../../api/client";
import { formatTime } from "../../../ui/format";
import { OneTimeSecret } from "../../../ui/OneTimeSecret";

export function ResetLink({ reset }: { reset: Schemas["PasswordReset"] }) {
  return (
    <>
      <p>Give this link to the user alone. It sets a password once, until {formatTime(reset.expires_at)}.</p>
      <OneTimeSecret label="Password link" value={reset.link} />
    </>
  );
}
