/** Names one entry of a parameter as a partial update does. */

import type { Schemas } from "../../api/client";

export type Entry = Schemas["ParameterView"];

/** The entry's Set. Files write "no Set" as nothing, as blank and as "null". */
export function setOf({ set }: Entry): string | undefined {
  const name = set?.trim();
  return name && name.toLowerCase() !== "null" ? name : undefined;
}

/** The value as a person would type it. Empty if the entry does not apply. */
export function typedValue({ applicability, value, attributes }: Entry): string {
  if ((applicability?.trim().toUpperCase() || "Y") !== "Y") return "";
  const { Latitude, Longitude, Kilometer, NationalIdentNum } = attributes;
  if (NationalIdentNum !== undefined) return `${NationalIdentNum} @ ${Kilometer ?? ""}`;
  return Latitude ? [Latitude, Longitude, Kilometer].filter(Boolean).join(" ") : (value?.trim() ?? "");
}

/**
 * The fields that select the entry among `all` those of its parameter. It is numbered only where its value does not
 * tell it from the others, since another period of the part may list them in another order.
 */
export function selectorOf(op: string, entry: Entry, all: Entry[], repeats: boolean) {
  const set = setOf(entry);
  const others = all.filter((each) => each !== entry && (!set || setOf(each) === set));
  const twins = others.filter((each) => each.in_words === entry.in_words);
  // A single value that a file states twice is still one value.
  const isSingle = !repeats && (op === "set" ? twins.length === others.length : !others.length);
  if (isSingle || (op !== "set" && op !== "remove")) return { set };
  const old_value = entry.value?.trim() ? typedValue(entry) || undefined : undefined;
  return { set, old_value, entry_number: twins.length || !old_value ? all.indexOf(entry) + 1 : undefined };
}
