import type { Schemas } from "../../api/client";
import { links } from "../../app/links";
import { type Catalogue, codeLabel, findParameter, KIND_LABELS } from "../../search/catalogue";
import { formatKm, formatNumber, humanise } from "../../ui/format";
import { type Column, Table } from "../../ui/Table";
import { partLink } from "../elements/parts";
import { COLLECTIONS, type Collection, type Hit, type Search } from "./query";

type Ends = Pick<Schemas["PartHit"], "start" | "end" | "start_name" | "end_name">;

const POINT_TYPE = "1.2.0.0.0.4";

const ends = (hit: Ends) => `${hit.start_name ?? hit.start} – ${hit.end_name ?? hit.end}`;
const contextOf = ({ dataset }: Hit, { on, known_at }: Search) => ({ dataset, on, known_at });

function pointColumns(search: Search, catalogue?: Catalogue): Column<Schemas["PointHit"]>[] {
  const lines = ({ railway_locations: places }: Schemas["PointHit"]) =>
    search.line
      ? formatKm(places.find(({ line }) => line?.trim() === search.line?.trim())?.kilometre, 3)
      : [...new Set(places.map(({ line }) => line))].join(", ");
  return [
    {
      title: "Name",
      cell: (hit) => <a href={links.point(hit.id, contextOf(hit, search))}>{hit.name || hit.id}</a>,
    },
    { title: "ID", cell: (hit) => hit.id },
    { title: "Type", cell: (hit) => humanise(codeLabel(catalogue?.get(POINT_TYPE), hit.type ?? "")) },
    { title: search.line ? "Kilometre" : "Lines", cell: lines },
  ];
}

function sectionColumns(search: Search): Column<Schemas["SectionHit"]>[] {
  return [
    { title: "Section", cell: (hit) => <a href={links.section(hit, contextOf(hit, search))}>{ends(hit)}</a> },
    { title: "Line", cell: (hit) => hit.line },
    { title: "Length", numeric: true, cell: (hit) => formatKm(hit.length_km) },
    { title: "Tracks", numeric: true, cell: (hit) => new Set(hit.track_ids).size },
  ];
}

function partColumns(search: Search): Column<Schemas["PartHit"]>[] {
  function link(hit: Schemas["PartHit"]) {
    const context = contextOf(hit, search);
    const section = { line: hit.line ?? "", start: hit.start ?? "", end: hit.end ?? "" };
    const page = hit.point ? links.point(hit.point, context) : links.section(section, context);
    return <a href={partLink(page, hit.kind, hit.id)}>{hit.id.trim() || "Without an ID"}</a>;
  }
  return [
    { title: "ID", cell: link },
    {
      title: "Place",
      cell: (hit) => (hit.point ? (hit.point_name ?? hit.point) : `${ends(hit)}, line ${hit.line}`),
    },
    { title: "Kind", cell: (hit) => KIND_LABELS[hit.kind] + (hit.holder_id ? ` on ${hit.holder_id}` : "") },
  ];
}

function parameterColumn(name: string, catalogue?: Catalogue): Column<Hit> {
  const parameter = findParameter(catalogue, name);
  const shown = (value: number | string) =>
    typeof value === "number" ? `${formatNumber(value, 3)} ${parameter?.unit ?? ""}`.trim() : value;
  return { title: parameter?.name ?? name, cell: (hit) => hit.values?.[name]?.map(shown).join("; ") || "–" };
}

export function Results(props: {
  collection: Collection;
  search: Search;
  hits: Hit[];
  catalogue?: Catalogue;
}) {
  const { collection, search, catalogue } = props;
  const own =
    collection === "operational-points"
      ? pointColumns(search, catalogue)
      : collection === "sections"
        ? sectionColumns(search)
        : partColumns(search);
  const columns: Column<Hit>[] = [
    ...(own as Column<Hit>[]),
    ...search.column.map((name) => parameterColumn(name, catalogue)),
    { title: "Dataset", cell: (hit) => hit.dataset },
  ];
  return <Table label={COLLECTIONS[collection].label} columns={columns} rows={props.hits} />;
}
