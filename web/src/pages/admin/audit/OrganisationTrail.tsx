import { useMe } from "../../../app/session";
import { Page } from "../../../ui/Page";
import { Trail } from "./AuditTrail";
import "../admin.css";

export default function OrganisationTrail() {
  const me = useMe();
  if (!me) return null;
  return (
    <Page
      kicker="Your organisation"
      title={me.organisation_name}
      lead="What its users did, newest first. The work of the register’s administrators is not listed."
    >
      <div class="administration">
        <Trail organisation={me.organisation} />
      </div>
    </Page>
  );
}
