/** The card of the point or section that is selected. */

import type { Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links, type SectionName } from "../../../app/links";
import type { TimeQuery } from "../../../app/location";
import { RestrictionsAt } from "../../../restrictions/RestrictionList";
import { DescriptionList } from "../../../ui/DescriptionList";
import { formatKm } from "../../../ui/format";
import { Await, Empty, ValidityNotice } from "../../../ui/states";
import type { Selection } from "../view";
import { ElementCard } from "./ElementCard";
import { searchElements } from "./queries";
import { SideCard } from "./SideCard";

type Columns = Record<string, string>;
type Row = [string, string | number | null | undefined];

const SPEED = "1.1.1.1.2.5";
const OF_SECTIONS: Columns = {
  [SPEED]: "Maximum speed",
  "1.1.1.2.2.1.1": "Contact line",
  "1.1.1.2.2.1.2": "Energy supply",
  "1.1.1.1.4.1": "Track gauge",
  "1.1.1.1.3.1.1": "Loading gauge",
  "1.1.1.1.2.4": "Load capability",
  "1.1.1.3.2.1": "ETCS level",
};
const OF_POINTS: Columns = { "1.2.0.0.0.4": "Type" };

function parameterRows(columns: Columns, values: Schemas["PointHit"]["values"]): Row[] {
  return Object.entries(columns).map(([number, label]) => {
    const own = values?.[number] ?? [];
    const shown = own.map((value) =>
      number === SPEED && typeof value === "number" ? `${value} km/h` : value,
    );
    return [label, shown.map((value) => (value === "N" ? "none" : value)).join(", ") || "missing"];
  });
}

function Facts({ rows }: { rows: Row[] }) {
  return <DescriptionList class="map-list" termClass="muted" entries={rows.filter(([, value]) => value)} />;
}

function NotOnThisDay({ days }: { days?: Schemas["OtherDays"] | null }) {
  return days ? (
    <ValidityNotice days={days} />
  ) : (
    <Empty title="The register does not hold this at the chosen time." />
  );
}

interface Props {
  context: TimeQuery & { dataset?: string };
  columns: Columns;
}

function queryOf({ context: { dataset, ...when }, columns }: Props, point: string) {
  return { ...when, point, dataset: dataset ? [dataset] : [], column: Object.keys(columns) };
}

function PointDetails({ id, ...props }: Props & { id: string }) {
  const query = queryOf(props, id);
  const loaded = useLoad((signal) => searchElements("operational-points", query, signal), query);
  return (
    <Await loaded={loaded}>
      {({ items, other_days }) => {
        const point = items.find((item) => item.id === id) ?? items[0];
        if (!point) return <NotOnThisDay days={other_days} />;
        const lines = [...new Set(point.railway_locations.map(({ line }) => line))].join(", ");
        return (
          <>
            <h2>{point.name ?? point.id}</h2>
            <Facts
              rows={[
                ["ID", point.id],
                ...parameterRows(props.columns, point.values),
                ["Lines", lines],
                ["Dataset", point.dataset],
              ]}
            />
            <RestrictionsAt dataset={point.dataset} place={{ point: point.id }} />
            <Links page={links.point(point.id, props.context)} from={point.id} to={point.id} at={query} />
          </>
        );
      }}
    </Await>
  );
}

function SectionDetails({ name, ...props }: Props & { name: SectionName }) {
  const query = { ...queryOf(props, name.start), line: name.line };
  const loaded = useLoad((signal) => searchElements("sections", query, signal), query);
  return (
    <Await loaded={loaded}>
      {({ items, other_days }) => {
        const section = items.find(({ start, end }) => start === name.start && end === name.end);
        if (!section) return <NotOnThisDay days={other_days} />;
        const own: Row[] = [
          ["Line", section.line],
          ["Length", formatKm(section.length_km)],
          ["Tracks", section.track_ids.length],
        ];
        return (
          <>
            <h2>
              {section.start_name ?? section.start} – {section.end_name ?? section.end}
            </h2>
            <Facts
              rows={[...own, ...parameterRows(props.columns, section.values), ["Dataset", section.dataset]]}
            />
            <RestrictionsAt
              dataset={section.dataset}
              place={{ section: { line: name.line, start: name.start, end: name.end } }}
            />
            <Links page={links.section(section, props.context)} from={name.start} to={name.end} at={query} />
          </>
        );
      }}
    </Await>
  );
}

export function SelectionCard({ selection, when }: { selection: Selection; when: TimeQuery }) {
  const context = { ...when, dataset: selection.dataset };
  if ("element" in selection) return <ElementCard {...selection} when={when} />;
  return "id" in selection ? (
    <SideCard label="Details" kicker="Operational point">
      <PointDetails key={selection.id} id={selection.id} context={context} columns={OF_POINTS} />
    </SideCard>
  ) : (
    <SideCard label="Details" kicker="Section of line">
      <SectionDetails
        key={JSON.stringify(selection)}
        name={selection}
        context={context}
        columns={OF_SECTIONS}
      />
    </SideCard>
  );
}

function Links({ page, from, to, at }: { page: string; from: string; to: string; at: TimeQuery }) {
  const when = { on: at.on, known_at: at.known_at };
  return (
    <>
      <a class="button primary" href={page}>
        All parameters
      </a>
      <div class="map-pair">
        <a class="button" href={links.route({ from, ...when })}>
          Route from here
        </a>
        <a class="button" href={links.route({ to, ...when })}>
          Route to here
        </a>
      </div>
    </>
  );
}
