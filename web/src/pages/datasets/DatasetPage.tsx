import { api, body, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { timeQueryOf } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { mayWrite, useMe } from "../../app/session";
import { DatasetRestrictions } from "../../restrictions/DatasetRestrictions";
import { formatTime } from "../../ui/format";
import { Page, Tabs } from "../../ui/Page";
import { Await, ValidityNotice } from "../../ui/states";
import { PendingNotice } from "../submitting/review/Pending";
import { SignOff } from "../submitting/review/SignOff";
import { Documents } from "./Documents";
import { Downloads } from "./Downloads";
import { countryOf, type TabProps, useOtherValidDays } from "./dataset";
import { FindingsTab } from "./findings/FindingsTab";
import { Overview } from "./Overview";
import { Presumptions } from "./Presumptions";
import { Quality } from "./quality/Quality";
import { StandingUpdates } from "./StandingUpdates";
import { Comparison } from "./versions/Comparison";
import { Versions } from "./versions/Versions";
import "./datasets.css";

const TABS = [
  { tab: "overview", label: "Overview", View: Overview, byDay: true },
  { tab: "versions", label: "Versions", View: Versions, byDay: false },
  { tab: "differences", label: "Differences", View: Comparison, byDay: false },
  { tab: "updates", label: "Standing updates", View: StandingUpdates, byDay: false },
  { tab: "quality", label: "Quality", View: Quality, byDay: true },
  { tab: "findings", label: "Findings", View: FindingsTab, byDay: false },
  { tab: "restrictions", label: "Restrictions", View: DatasetRestrictions, byDay: false },
  { tab: "documents", label: "Documents", View: Documents, byDay: false },
  { tab: "harmonised", label: "Harmonised", View: Presumptions, byDay: false },
  { tab: "downloads", label: "Downloads", View: Downloads, byDay: true },
  { tab: "sign-off", label: "Sign-off", View: SignOff, byDay: false, forManagers: true },
] as const;

export default function DatasetPage({ path: { name = "" }, url }: PageProps) {
  const me = useMe();
  const query = { known_at: timeQueryOf(url).known_at };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}", { params: { path: { name }, query }, signal })),
    [name, query],
  );
  const { data } = loaded;
  const tabs = TABS.filter((each) => !("forManagers" in each) || mayWrite(me, name));
  const { tab, View, byDay } = tabs.find((each) => each.tab === url.searchParams.get("tab")) ?? TABS[0];
  return (
    <Page
      kicker="Dataset"
      title={name}
      lead={
        data && `${countryOf(data)} · version ${data.version}, published ${formatTime(data.published_at)}`
      }
      actions={
        <>
          {data && (
            <a class="button" href={withQuery("/search", { dataset: name, ...timeQueryOf(url) })}>
              Search in it
            </a>
          )}
          {mayWrite(me, name) && (
            <a class="button primary" href={withQuery("/submit", { dataset: name })}>
              Submit data
            </a>
          )}
        </>
      }
    >
      {mayWrite(me, name) && tab !== "sign-off" && <PendingNotice dataset={name} />}
      <Tabs
        tabs={Object.fromEntries(tabs.map((each) => [each.tab, each.label]))}
        current={tab}
        keep={["on", "known_at"]}
      />
      <Await loaded={loaded}>
        {(dataset) => (
          <>
            {byDay && <DatasetValidityNotice dataset={dataset} url={url} />}
            <View dataset={dataset} url={url} />
          </>
        )}
      </Await>
    </Page>
  );
}

function DatasetValidityNotice({ dataset, url }: TabProps) {
  const { data: days } = useOtherValidDays(dataset, timeQueryOf(url));
  return days ? <ValidityNotice days={days} /> : null;
}
