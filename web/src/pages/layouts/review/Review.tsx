/** A layout with its check: the schematic, and the lists beneath it. */

import type { ComponentChildren } from "preact";
import { useUrl } from "../../../app/location";
import { formatNumber } from "../../../ui/format";
import { Card, Tabs } from "../../../ui/Page";
import { Schematic } from "../drawing/Schematic";
import type { Layout, LayoutCheck } from "../model";
import { DerivedValues } from "./DerivedValues";
import { Disagreements } from "./Disagreements";
import { FindingCounts, LayoutFindings, OpenQuestions, openQuestions } from "./Findings";
import "../layouts.css";

export function Review({
  layout,
  check,
  versions,
}: {
  layout: Layout;
  check: LayoutCheck;
  versions?: ComponentChildren;
}) {
  const { report, derived, disagreements } = check;
  const findings = report.findings ?? [];
  const open = openQuestions(report, derived);
  const views: Record<string, [string, ComponentChildren]> = {
    findings: [`Findings (${formatNumber(findings.length)})`, <LayoutFindings report={report} />],
    open: [`Not checked or derived (${formatNumber(open.length)})`, <OpenQuestions rows={open} />],
    derived: ["Derived values", <DerivedValues derived={derived} />],
    register: [`Disagreements (${formatNumber(disagreements.length)})`, <Disagreements check={check} />],
    ...(versions ? { versions: ["Versions", versions] } : {}),
  };
  const wanted = useUrl().searchParams.get("tab");
  const tab = Object.keys(views).find((name) => name === wanted) ?? "findings";
  return (
    <div class="stack layout-review">
      <div class="row">
        <FindingCounts errors={report.errors} warnings={report.warnings} />
        <span class="muted">
          {formatNumber(report.checked?.length ?? 0)} rules checked. An engineering aid: it controls no train.
        </span>
      </div>
      <Schematic layout={layout} derived={derived} findings={findings} />
      <Card>
        <Tabs
          tabs={Object.fromEntries(Object.entries(views).map(([name, [label]]) => [name, label]))}
          current={tab}
          keep={["version", "track", "zoom", "to_scale"]}
        />
        {views[tab]?.[1]}
      </Card>
    </div>
  );
}
