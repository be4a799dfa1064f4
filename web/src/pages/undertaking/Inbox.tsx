import type { PageProps } from "../../app/pages";
import { useMe } from "../../app/session";
import { Page, Tabs } from "../../ui/Page";
import { Assessments } from "./Assessments";
import { Alerts } from "./alerts/Alerts";
import { Deliveries } from "./alerts/Deliveries";
import { Exports } from "./Exports";
import { Fleet } from "./fleet/Fleet";
import { DataRequests } from "./requests/DataRequests";
import { SavedRoutes } from "./SavedRoutes";
import { Subscriptions } from "./subscriptions/Subscriptions";
import "./undertaking.css";

export default function Inbox({ url }: PageProps) {
  const role = useMe()?.role;
  const tabs: Record<string, string> = {
    alerts: "Alerts",
    ...(role !== "railway_undertaking" && { confirmations: "Confirmations" }),
    subscriptions: "Subscriptions",
    vehicles: "Vehicles and trains",
    routes: "Watched routes",
    assessments: "Assessments",
    requests: "Requests for data",
    deliveries: "Deliveries",
    exports: "Sealed exports",
  };
  const asked = url.searchParams.get("tab") ?? "";
  const tab = Object.hasOwn(tabs, asked) ? asked : "alerts";
  const cursor = url.searchParams.get("cursor") ?? undefined;
  return (
    <Page title="Inbox" lead="Everything here is shared within your organisation, and private to it.">
      <Tabs tabs={tabs} current={tab} />
      {(tab === "alerts" || tab === "confirmations") && (
        <Alerts key={tab} confirmations={tab === "confirmations"} cursor={cursor} />
      )}
      {tab === "subscriptions" && <Subscriptions cursor={cursor} />}
      {tab === "vehicles" && <Fleet />}
      {tab === "routes" && <SavedRoutes cursor={cursor} />}
      {tab === "assessments" && <Assessments cursor={cursor} />}
      {tab === "requests" && <DataRequests cursor={cursor} />}
      {tab === "deliveries" && <Deliveries cursor={cursor} />}
      {tab === "exports" && <Exports cursor={cursor} />}
    </Page>
  );
}
