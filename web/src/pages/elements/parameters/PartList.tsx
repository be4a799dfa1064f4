import { useState } from "preact/hooks";
import { setQuery, useUrl } from "../../../app/location";
import { type LabelledPart, partKey } from "../parts";
import { ParameterTable } from "./ParameterTable";
import { type Display, formatEntry, type Row, stateOf } from "./rows";

const SHOWN_AT_FIRST = 12;
const KEY_VALUES = 3;

export interface Listed {
  part: LabelledPart;
  rows: Row[];
}

/** The parameters that tell parts apart best. Each part's own ID is in its label already. */
function keyParameters(listed: Listed[]): string[] {
  const values = new Map<string, Set<string>>();
  for (const { part, rows } of listed) {
    for (const { key, cells } of rows) {
      const given = cells.flat().filter((entry) => stateOf(entry) === "value" && entry?.value !== part.id);
      if (given.length) values.set(key, (values.get(key) ?? new Set()).add(given.map(formatEntry).join()));
    }
  }
  const weight = (seen: Set<string>) =>
    (seen.size > 1 ? 2 : 0) + ([...seen].some((text) => /\d (mm?|km\/h)$/.test(text)) ? 1 : 0);
  const ranked = [...values].sort(([, first], [, second]) => weight(second) - weight(first));
  return ranked.slice(0, KEY_VALUES).map(([key]) => key);
}

/** One line for each part. Its table is built only when it is opened, which keeps a large station quick. */
export function PartList({ listed, display }: { listed: Listed[]; display: Display }) {
  const opened = useUrl().searchParams.getAll("part");
  const [all, showAll] = useState(false);
  const keys = keyParameters(listed);
  const isOpen = ({ kind, id }: LabelledPart) => opened.includes(partKey(kind, id));
  const shown = listed.filter(({ part }, index) => all || index < SHOWN_AT_FIRST || isOpen(part));
  function toggle(part: LabelledPart) {
    const key = partKey(part.kind, part.id);
    setQuery(
      { part: isOpen(part) ? opened.filter((each) => each !== key) : [...opened, key] },
      { replace: true },
    );
  }
  return (
    <div class="part-list">
      {shown.map(({ part, rows }, index) => (
        <div key={index}>
          <button type="button" class="part-line" aria-expanded={isOpen(part)} onClick={() => toggle(part)}>
            <span>
              <strong>{part.label}</strong> <small>{part.place}</small>
            </span>
            {keys.map((key) => {
              const row = rows.find((each) => each.key === key);
              return (
                <span key={key}>
                  <small lang={row?.language}>{row?.name}</small>{" "}
                  {row?.cells.flat().map(formatEntry).join("; ")}
                </span>
              );
            })}
          </button>
          {isOpen(part) && <ParameterTable label={part.label} parts={[part]} rows={rows} display={display} />}
        </div>
      ))}
      {shown.length < listed.length && (
        <button type="button" class="button small" onClick={() => showAll(true)}>
          Show all {listed.length}
        </button>
      )}
    </div>
  );
}
