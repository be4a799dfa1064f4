import { X } from "lucide-preact";
import type { Query } from "../../api/client";
import { urlWith } from "../../app/location";
import type { Catalogue } from "../../search/catalogue";
import { humanise } from "../../ui/format";
import { describeCondition } from "./conditions";
import { type Search, toggled } from "./query";

function chipsOf(search: Search, catalogue: Catalogue | undefined): [label: string, without: Query][] {
  const { q, line, km_from, km_to, point, bbox, polygon, where, sort } = search;
  const chips: [string, Query][] = [];
  if (q) chips.push([`“${q}”`, { q: null }]);
  if (line)
    chips.push([
      `Line ${line}`,
      { line: null, km_from: null, km_to: null, sort: sort?.endsWith("kilometre") ? null : sort },
    ]);
  if (km_from) chips.push([`From km ${km_from}`, { km_from: null }]);
  if (km_to) chips.push([`To km ${km_to}`, { km_to: null }]);
  if (point) chips.push([`At point ${point}`, { point: null }]);
  if (bbox || polygon) chips.push(["Within an area of the map", { bbox: null, polygon: null }]);
  for (const name of ["country", "dataset", "manager"] as const) {
    for (const value of search[name])
      chips.push([`${humanise(name)} ${value}`, { [name]: toggled(search[name], value) }]);
  }
  for (const condition of where)
    chips.push([describeCondition(condition, catalogue), { where: toggled(where, condition) }]);
  return chips;
}

/** Each filter in force, as a link that removes it. */
export function Chips({ search, catalogue }: { search: Search; catalogue?: Catalogue }) {
  const chips = chipsOf(search, catalogue);
  if (!chips.length) return null;
  const none = Object.fromEntries(Object.keys(search).map((name) => [name, null]));
  return (
    <nav class="row" aria-label="Filters in force">
      {chips.map(([label, without]) => (
        <a
          key={label}
          class="filter-chip"
          href={urlWith({ ...without, cursor: null })}
          aria-label={`Remove filter: ${label}`}
        >
          {label} <X size={14} aria-hidden />
        </a>
      ))}
      <a href={urlWith({ ...none, on: search.on, known_at: search.known_at, cursor: null })}>Clear all</a>
    </nav>
  );
}
