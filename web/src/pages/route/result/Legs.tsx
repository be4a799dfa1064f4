import type { Schemas } from "../../../api/client";
import { links } from "../../../app/links";
import type { TimeQuery } from "../../../app/location";
import { formatKm, formatNumber } from "../../../ui/format";
import { Table } from "../../../ui/Table";
import { pointName, protectionOf, supplyOf } from "../request";
import { type Verdict, VerdictBadge } from "../verdicts";

function restrictionsOf(leg: Schemas["Leg"]) {
  return (leg.speed_restrictions ?? []).map((each) => (
    <div key={`${each.id} ${each.from_m}`}>
      <strong>{each.speed_kmh} km/h</strong> for {formatNumber(each.to_m - each.from_m, 0)} m ({each.id},{" "}
      {each.extent}){each.note && `: ${each.note}`}
    </div>
  ));
}

interface Props {
  legs: Schemas["Leg"][];
  verdicts: Verdict[];
  when: TimeQuery;
}

export function Legs({ legs, verdicts, when }: Props) {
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
              {pointName(from)} to {pointName(to)}
            </a>
          ),
        },
        { title: "Line", cell: (leg) => <span class="unbroken">{leg.section.line}</span> },
        {
          title: "Track",
          cell: (leg) => leg.track + (leg.against_normal_direction ? ", against normal direction" : ""),
        },
        { title: "Length", numeric: true, cell: (leg) => formatKm(leg.length_km) },
        { title: "To km", numeric: true, cell: (leg) => formatNumber(leg.cumulative_km, 1) },
        {
          title: "Speed",
          numeric: true,
          cell: (leg) => (leg.maximum_speed ? `${leg.maximum_speed} km/h` : "–"),
        },
        ...(legs.some((leg) => leg.speed_restrictions?.length)
          ? [{ title: "Temporary restrictions", cell: restrictionsOf }]
          : []),
        { title: "Supply", cell: supplyOf },
        { title: "Protection", cell: protectionOf },
        ...(verdicts.some((verdict) => verdict !== "unchecked")
          ? [
              {
                title: "Verdict",
                cell: (leg: { verdict: Verdict }) => <VerdictBadge verdict={leg.verdict} />,
              },
            ]
          : []),
      ]}
    />
  );
}
