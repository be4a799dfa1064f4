/** Parameters as rows, in the order of the law, with one cell for each part. */

import type { Schemas } from "../../../api/client";
import { type Catalogue, matcher } from "../../../search/catalogue";
import type { LabelledPart } from "../parts";

export type Entry = Schemas["ParameterView"] & { links?: Schemas["ElementLink"][] };
export type State = keyof typeof ABSENCE_LABELS | "value";

export const ABSENCE_LABELS = {
  not_applicable: "Not applicable",
  not_yet_available: "Not yet available",
  missing: "Missing",
};

/** How the reader wants the parameters shown. */
export interface Display {
  catalogue: Catalogue;
  /** For the links to the elements that a value names. */
  dataset?: string;
  language: string;
  hidden: string[];
  filter: string;
  submitted: boolean;
  edit?: (part: LabelledPart, number?: string, entry?: Entry) => void;
}

export interface Row {
  key: string;
  number: string | null;
  name: string;
  /** Of the name, if that is not English. */
  language?: string;
  group: string;
  /** Null stands for a parameter that is due and has no entry. A cell is empty if it is not due. */
  cells: (Entry | null)[][];
}

const UNKNOWN = "Not in the catalogue";
const STATEMENT_GROUPS = {
  fields: "Fields",
  references: "Place on the track-level network",
  properties: "Further properties",
} as const;

/** A field, a net reference or a further property, in the shape of a parameter. */
function entryOf({ key, name, reading, in_words, links }: Schemas["StatementView"]): Entry {
  const absent = {
    number: null,
    group: null,
    unit: null,
    applicability: null,
    set: null,
    subset: null,
    documents: null,
  };
  const value = typeof reading === "object" ? null : String(reading);
  return { ...absent, id: key, name, value, attributes: {}, reading: in_words, in_words, links };
}

export function stateOf(entry: Entry | null): State {
  const applicability = entry?.applicability?.trim().toUpperCase();
  if (applicability === "N") return "not_applicable";
  if (applicability === "NYA") return "not_yet_available";
  return entry && (entry.value?.trim() || entry.reading !== null) ? "value" : "missing";
}

export function formatEntry(entry: Entry | null): string {
  const state = stateOf(entry);
  return state === "value" ? (entry?.in_words ?? entry?.value ?? "") : ABSENCE_LABELS[state];
}

/** What is announced for a row of the part. A field has no number, and goes by its name. */
export function announcedIn({ announced = [] }: LabelledPart, { key }: Pick<Row, "key">) {
  return announced.filter((each) => each.parameter === key || key.endsWith(` ${each.name}`));
}

function allRows(parts: LabelledPart[], { catalogue, language }: Display): Row[] {
  const rows = new Map<string, Row>();
  function rowOf(number: string | null, key: string): Row {
    const parameter = catalogue.get(key);
    const translated = parameter?.names[language];
    const row = rows.get(key) ?? {
      key,
      number,
      name: translated ?? parameter?.name ?? key,
      language: translated && language,
      group: parameter?.group ?? UNKNOWN,
      cells: parts.map(() => []),
    };
    rows.set(key, row);
    return row;
  }
  parts.forEach((part, index) => {
    for (const entry of part.parameters)
      rowOf(entry.number, entry.number ?? entry.id).cells[index]?.push(entry);
    for (const number of part.missing) rowOf(number, number).cells[index]?.push(null);
    for (const { parameter } of part.announced ?? [])
      if (parameter && catalogue.has(parameter)) rowOf(parameter, parameter);
  });
  const stated = new Map<string, Row>();
  for (const [list, group] of Object.entries(STATEMENT_GROUPS) as [keyof typeof STATEMENT_GROUPS, string][]) {
    parts.forEach((part, index) => {
      for (const statement of part[list] ?? []) {
        const key = `${list} ${statement.name}`;
        const row = stated.get(key) ?? {
          key,
          number: null,
          name: statement.name,
          group,
          cells: parts.map(() => []),
        };
        stated.set(key, row);
        row.cells[index]?.push(entryOf(statement));
      }
    });
  }
  const known = [...catalogue.keys()].flatMap((number) => rows.get(number) ?? []);
  return [...known, ...stated.values(), ...[...rows.values()].filter(({ group }) => group === UNKNOWN)];
}

/** Builds the rows that pass the filter, which finds a parameter by name, number or value, or a part by ID. */
export function rowsOf(parts: LabelledPart[], display: Display): Row[] {
  const matches = matcher(display.filter);
  const wholePart = parts.some(({ label }) => label.toLowerCase() === display.filter.trim().toLowerCase());
  return allRows(parts, display).filter(({ cells, key, name, group }) => {
    const shown = cells.flat().filter((entry) => !display.hidden.includes(stateOf(entry)));
    if (!shown.length && !parts.some((part) => announcedIn(part, { key }).length)) return false;
    if (!display.filter || wholePart) return true;
    const english = display.catalogue.get(key)?.name;
    return matches(
      [name, english, key, group, ...shown.flatMap((entry) => [entry?.id, formatEntry(entry)])].join(" "),
    );
  });
}

export function groupRows(rows: Row[]): [group: string, rows: Row[]][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) groups.set(row.group, [...(groups.get(row.group) ?? []), row]);
  return [...groups];
}
