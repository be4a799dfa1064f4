/** The derived values as tables, one kind at a time. */

import type { Schemas } from "../../../api/client";
import { setQuery, useUrl } from "../../../app/location";
import { formatNumber, humanise } from "../../../ui/format";
import { Field } from "../../../ui/forms";
import { Empty } from "../../../ui/states";
import { type Column, Table } from "../../../ui/Table";
import { BANDS, type Derived, formatPlace, km } from "../model";

type Extent = Schemas["TrackExtent"];
type Place = Schemas["TrackPlace"];

const metres = (value?: number | null) => (typeof value === "number" ? `${formatNumber(value, 1)} m` : "–");
const extentOf = ({ track, from_km, to_km }: Extent) => `${track}, km ${km(from_km)} to ${km(to_km)}`;
const lines = (texts: string[]) => (texts.length ? texts.map((text) => <div key={text}>{text}</div>) : "–");
const figure = <Row,>(title: string, cell: Column<Row>["cell"]): Column<Row> => ({
  title,
  cell,
  numeric: true,
});

const EXTENT = { title: "Track", cell: extentOf };
const PLACE = { title: "Place", cell: (row: Place) => formatPlace(row) };
const DIRECTION = { title: "Direction", cell: (row: { direction: string }) => humanise(row.direction) };
const CLAUSE = { title: "Clause", cell: (row: { clause: string }) => row.clause };
const SPEED = figure("Speed", (row: { speed_kmh: number }) => `${row.speed_kmh} km/h`);
const subject = (title: string) => ({ title, cell: (row: { subject: string }) => row.subject });

function kind<Row>(name: string, rows: Row[] = [], columns: Column<NoInfer<Row>>[]) {
  return { name, size: rows.length, table: () => <Table label={name} columns={columns} rows={rows} /> };
}

function kindsOf(derived: Derived): Record<string, ReturnType<typeof kind>> {
  const speeds = Object.entries(BANDS).map(([band, name]) => [
    `speeds_${band}`,
    kind(
      `Static speeds, ${name}`,
      derived.speed_profiles?.flatMap((each) => (String(each.cant_deficiency_mm) === band ? each.steps : [])),
      [
        EXTENT,
        DIRECTION,
        SPEED,
        { title: "Rise holds for", cell: ({ rise }) => (rise ? humanise(rise) : "–") },
        {
          title: "Given by",
          cell: (row) => row.subject + (row.signed_speed_kmh ? `, which shows ${row.signed_speed_kmh}` : ""),
        },
        CLAUSE,
      ],
    ),
  ]);
  return {
    danger_points: kind("Danger points", derived.danger_points, [
      subject("End of authority"),
      PLACE,
      DIRECTION,
      {
        title: "Danger point",
        cell: (row) => (row.kind ? `${humanise(row.kind)}: ${row.formed_by}` : "None before the next signal"),
      },
      figure("Distance", (row) => metres(row.distance_m)),
      CLAUSE,
    ]),
    shortest_authorities: kind("Shortest authorities", derived.shortest_authorities, [
      subject("Balise group"),
      PLACE,
      DIRECTION,
      {
        title: "Must reach",
        cell: ({ ends }) => lines(ends.map((end) => `${end.subject} (${end.speed_kmh} km/h)`)),
      },
      figure("Distance", ({ ends }) =>
        ends.map((end, index) => <div key={index}>{metres(end.distance_m)}</div>),
      ),
      CLAUSE,
    ]),
    crossing_restrictions: kind("Failed level crossings", derived.crossing_restrictions, [
      subject("Level crossing"),
      DIRECTION,
      { title: "Restricted for the front", cell: ({ extents }) => lines(extents.map(extentOf)) },
      SPEED,
      figure("In mode SR within", (row) => metres(row.staff_responsible_within_m)),
      CLAUSE,
    ]),
    announcements: kind("Announcements", derived.announcements, [
      { title: "Condition", cell: (row) => `${humanise(row.kind)}: ${row.subject}` },
      DIRECTION,
      { title: "Announced at", cell: ({ points }) => lines(points.map(formatPlace)) },
      figure("Ahead by", (row) => metres(row.distance_m)),
      { ...PLACE, title: "Begins" },
      { title: "Ends", cell: ({ ends }) => lines(ends.map(formatPlace)) },
      CLAUSE,
    ]),
    ...Object.fromEntries(speeds),
    axle_load_restrictions: kind("Speeds by axle load", derived.axle_load_restrictions, [
      EXTENT,
      DIRECTION,
      SPEED,
      { title: "Line categories", cell: (row) => row.categories.join(", ") },
      { title: "Cant deficiencies", cell: (row) => `${row.cant_deficiencies_mm.join(", ")} mm` },
      CLAUSE,
    ]),
  };
}

export function DerivedValues({ derived }: { derived: Derived }) {
  const kinds = Object.entries(kindsOf(derived));
  const wanted = useUrl().searchParams.get("values");
  const [chosen, shown] = kinds.find(([key]) => key === wanted) ?? kinds[0] ?? [];
  return (
    <>
      <div class="row">
        <Field label="Values">
          <select
            value={chosen}
            onChange={(event) => setQuery({ values: event.currentTarget.value }, { replace: true })}
          >
            {kinds.map(([key, { name, size }]) => (
              <option key={key} value={key}>{`${name} (${formatNumber(size)})`}</option>
            ))}
          </select>
        </Field>
      </div>
      {shown?.size ? shown.table() : <Empty title="The layout gives none of these." />}
    </>
  );
}
