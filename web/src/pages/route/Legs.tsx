import type { Schemas } from "../../api/client";
import { links } from "../../app/links";
import type { When } from "../../app/location";
import { count, kilometres } from "../../ui/format";
import { Table } from "../../ui/Table";
import { nameOf, protectionOf, supplyOf } from "./question";
import { type Verdict, VerdictBadge } from "./verdicts";

export function Legs({ legs, verdicts, when }: { legs: Schemas["Leg"][]; verdicts: Verdict[]; when: When }) {
  const rows = legs.map((leg, index) => ({ ...leg, verdict: verdicts[index] ?? "unchecked" }));
  return (
    <Table
      label="Legs"
      rows={rows}
      columns={[
        {
          title: "Section",
          cell: ({ section, from, to }) => (
            <a href={links.section(section, { ...when, dataset: section.dataset })}>
              {nameOf(from)} to {nameOf(to)}
            </a>
          ),
        },
        { title: "Line", cell: (leg) => leg.section.line },
        {
          title: "Track",
          cell: (leg) => leg.track + (leg.against_normal_direction ? ", against normal direction" : ""),
        },
        { title: "Length", numeric: true, cell: (leg) => kilometres(leg.length_km) },
        { title: "To km", numeric: true, cell: (leg) => count(leg.cumulative_km, 1) },
        {
          title: "Speed",
          numeric: true,
          cell: (leg) => (leg.maximum_speed ? `${leg.maximum_speed} km/h` : "–"),
        },
        { title: "Supply", cell: supplyOf },
        { title: "Protection", cell: protectionOf },
        { title: "Verdict", cell: (leg) => <VerdictBadge verdict={leg.verdict} /> },
      ]}
    />
  );
}
