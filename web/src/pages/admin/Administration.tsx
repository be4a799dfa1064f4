import type { PageProps } from "../../app/pages";
import { Page, Tabs } from "../../ui/Page";
import { AuditTrail } from "./audit/AuditTrail";
import { Operations } from "./operations/Operations";
import { SigningKeys } from "./SigningKeys";
import { AccessRequests } from "./users/AccessRequests";
import { Organisations } from "./users/Organisations";
import { Users } from "./users/Users";
import "./admin.css";

const VIEWS = [
  { tab: "users", label: "Users", View: Users },
  { tab: "organisations", label: "Organisations", View: Organisations },
  { tab: "requests", label: "Access requests", View: AccessRequests },
  { tab: "keys", label: "Signing keys", View: SigningKeys },
  { tab: "audit", label: "Audit trail", View: AuditTrail },
  { tab: "operations", label: "Operations", View: Operations },
] as const;

export default function Administration({ url }: PageProps) {
  const { tab, View } = VIEWS.find(({ tab }) => tab === url.searchParams.get("tab")) ?? VIEWS[0];
  return (
    <Page title="Administration">
      <Tabs tabs={Object.fromEntries(VIEWS.map(({ tab, label }) => [tab, label]))} current={tab} />
      <div class="administration">
        <View />
      </div>
    </Page>
  );
}
