/** The columns that the lists of standing updates share. */

import type { Schemas } from "../../api/client";
import { links } from "../../app/links";
import { formatDate, formatTime } from "../../ui/format";
import type { Column } from "../../ui/Table";
import "./standing.css";

export type UpdatedValue = Schemas["UpdatedValue"];

export const placeOf = ({ name, part, element }: UpdatedValue) =>
  [name, part, element].filter(Boolean).join(", ");

export function valueColumns<Row extends UpdatedValue>(dataset: string, file: string): Column<Row>[] {
  return [
    { title: "Value", cell: (value) => <Subject value={value} dataset={dataset} /> },
    { title: "The update says", cell: ({ update_value }) => <b class="standing-text">{update_value}</b> },
    { title: file, cell: ({ file_value }) => <span class="standing-text">{file_value}</span> },
    { title: "Whose, and since when", cell: (value) => <Origin value={value} /> },
  ];
}

function Subject({ value, dataset }: { value: UpdatedValue; dataset: string }) {
  const { name, part, element, valid_from, valid_until } = value;
  const href = pageOf(value, dataset);
  const days = [
    valid_from && `from ${formatDate(valid_from)}`,
    valid_until && `until ${formatDate(valid_until)}`,
  ];
  return (
    <div class="standing-text">
      {name}
      <p class="muted">
        {href ? <a href={href}>{element}</a> : element}
        {[part, days.filter(Boolean).join(" ")].map((text) => text && `, ${text}`)}
      </p>
    </div>
  );
}

/** An element that an update added or withdrew may have no page. */
function pageOf({ kind, identity, parameter, valid_from }: UpdatedValue, dataset: string) {
  if (!parameter) return undefined;
  const [id = "", start = "", end = ""] = identity;
  const context = { dataset, on: valid_from ?? undefined };
  if (kind === "section") return links.section({ line: id, start, end }, context);
  return kind === "operational_point" ? links.point(id, context) : links.topology(kind, id, context);
}

function Origin({ value: { update } }: { value: UpdatedValue }) {
  if (!update) return <span class="muted">An earlier update</span>;
  const { id, author, organisation_name, version, since, comment } = update;
  return (
    <div class="standing-text">
      {[author && (author.name ?? "An erased user"), organisation_name].filter(Boolean).join(", ")}
      <p class="muted">
        <a href={links.submission(id)}>Version {version}</a>, {formatTime(since)}
        {comment && `: ${comment}`}
      </p>
    </div>
  );
}
