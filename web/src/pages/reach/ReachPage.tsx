import { useState } from "preact/hooks";
import { useLoad } from "../../api/hooks";
import { type Progress, postWithProgress } from "../../api/progress";
import type { PageProps } from "../../app/pages";
import { Card, Tabs, useTitle } from "../../ui/Page";
import { ProgressBar } from "../../ui/ProgressBar";
import { Empty, Failure } from "../../ui/states";
import "../route/route.css";
import { AreaForm } from "./AreaForm";
import { AreaMap } from "./AreaMap";
import { Causes, Reach, Systems, Totals } from "./Figures";
import "./reach.css";
import { Sections, SelectedSection } from "./Sections";
import { type AreaCheck, areaQueryOf, sectionOf } from "./view";

export default function ReachPage({ url }: PageProps) {
  useTitle("Where may it run?");
  const wanted = areaQueryOf(url);
  const [progress, setProgress] = useState<Progress>();
  const { data, error, loading, reload } = useLoad(async (signal) => {
    setProgress(undefined);
    if (!wanted.vehicle) return null;
    const check = await postWithProgress<AreaCheck>("/api/v1/area-checks", wanted, setProgress, signal);
    return { query: wanted, check };
  }, wanted);
  // Nothing of the vehicle before may stay on screen under the name of the next.
  const { query, check } = (!loading && data) || {};
  const system = check?.systems.find((each) => each.name === url.searchParams.get("system"));
  const tab = url.searchParams.get("tab") === "sections" ? "sections" : "causes";
  const selected = sectionOf(url);
  return (
    <div class="route-planner" aria-busy={loading}>
      <div class="stack">
        <Card>
          <h1>Where may it run?</h1>
          <AreaForm query={wanted} />
          {loading && wanted.vehicle && <ProgressBar label="Checking" progress={progress} />}
          {!loading && <Failure error={error} retry={reload} />}
        </Card>
        {check && <Totals check={check} />}
        {check && <Reach check={check} />}
        {check && <Systems check={check} chosen={system} />}
      </div>
      <div class="stack">
        <div class="card route-picture">
          <AreaMap scope={wanted} query={query} check={check} system={system} selected={selected} />
          {!wanted.vehicle && (
            <Empty title="Choose a vehicle or a train">
              It is checked against every section. Add a depot to see what it can reach.
            </Empty>
          )}
        </div>
        {query && selected && <SelectedSection query={query} section={selected} />}
        {query && check && (
          <Card>
            <Tabs
              tabs={{ causes: "Causes", sections: "Sections" }}
              current={tab}
              keep={[...url.searchParams.keys()]}
            />
            {tab === "causes" ? (
              <Causes check={check} />
            ) : (
              <Sections query={query} system={system} url={url} />
            )}
          </Card>
        )}
      </div>
    </div>
  );
}
