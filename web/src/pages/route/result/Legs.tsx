import type { Schemas } from "../../../api/client";
import { links } from "../../../app/links";
import type { TimeQuery } from "../../../app/location";
import { formatKm, formatNumber } from "../../../ui/format";
import { Table } from "../../../ui/Table";
import { describePassage, pointName, protectionOf, supplyOf } from "../request";
import { type Verdict, VerdictBadge } from "../verdicts";

function restrictionsOf(leg: Schemas["Leg"]) {
  return (leg.speed_restrictions ?? []).map((each) => (
    <div key={`${each.id} ${each.from_m}`}>
      <strong>{each.speed_kmh} km/h</strong> for {formatNumber(each.to_m - each.from_m, 0)} m ({each.id},{" "}
      {[each.extent, each.times].filter(Boolean).join(", ")}){each.note && `: ${each.note}`}
    </div>
  ));
}

export function Reversals({ route, url }: { route: Schemas["Route"]; url: URL }) {
  return (
    <>
      {(route.reversals ?? []).map(({ point, track, km, element }, index) => (
        <p key={index} class="notice warn">
          <span>
            The train reverses in{" "}
            {element ? <a href={links.diagram(point.id, url)}>{pointName(point)}</a> : pointName(point)}
            {track && `, on track ${track}`}, at km {formatNumber(km, 1)}.
          </span>
        </p>
      ))}
    </>
  );
}

interface Props {
  route: Schemas["Route"];
  verdicts: Verdict[];
  when: TimeQuery;
  url: URL;
}

export function Legs({ route, verdicts, when, url }: Props) {
  const { legs, path } = route;
  const rows = legs.map((leg, index) => ({
    ...leg,
    verdict: verdicts[index] ?? "unchecked",
    tracks: path?.legs[index]?.tracks.join(", ") ?? leg.track,
    through: describePassage(route, index),
  }));
  const throughPoint = ({ to, through }: (typeof rows)[number]) =>
    through && (path ? <a href={links.diagram(to.id, url)}>{through}</a> : through);
  return (
    <Table
      label="Legs"
      rows={rows}
      columns={[
        {
          title: "Section",
          cell: ({ section, from, to, covers }) =>
            covers === "no_section" ? (
              `${pointName(from)} to ${pointName(to)}, on no section`
            ) : (
              <a href={links.section(section, { ...when, dataset: section.dataset })}>
                {pointName(from)} to {pointName(to)}
              </a>
            ),
        },
        { title: "Line", cell: (leg) => <span class="unbroken">{leg.section.line}</span> },
        {
          title: "Track",
          cell: (leg) => leg.tracks + (leg.against_normal_direction ? ", against normal direction" : ""),
        },
        ...(rows.some((leg) => leg.through) ? [{ title: "In the next point", cell: throughPoint }] : []),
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
