/** A vehicle's values as the form holds them, and the words for them. */

import type { Schemas } from "../../../api/client";
import { formatDate } from "../../../ui/format";

export type FormField = Schemas["FormField"];
export type Values = Record<string, unknown>;
export type BySupply = Record<string, Values>;

export const titleOf = ({ label, unit }: FormField) => (unit ? `${label} (${unit})` : label);

export const fieldNamed = (groups: Schemas["FieldGroup"][], name: string) =>
  groups.flatMap((group) => group.fields).find((field) => field.name === name);

/** Compares as the register does: a field that is null is one that is left out. */
export function same(one: unknown, other: unknown): boolean {
  if (!one || !other || typeof one !== "object" || typeof other !== "object")
    return (one ?? null) === (other ?? null);
  const keys = Object.keys({ ...one, ...other });
  return keys.every((key) => same((one as Values)[key], (other as Values)[key]));
}

/** The fields that differ from how they were, with null for one that was emptied. */
export function changesOf(before: Values, after: Values): Values {
  const names = Object.keys({ ...before, ...after }).filter((name) => !same(before[name], after[name]));
  return Object.fromEntries(names.map((name) => [name, after[name] ?? null]));
}

/** The supply systems under which a check reads another value than the general one. */
export function overridesOf(vehicle: Values, name: string): [supply: string, value: unknown][] {
  return Object.entries((vehicle.by_supply ?? {}) as BySupply)
    .map(([supply, own]): [string, unknown] => [supply, own[name] ?? null])
    .filter(([, value]) => value !== null && !same(value, vehicle[name]));
}

/** The vehicle with the general value of a field applying under every supply system. */
export function withoutOverrides(vehicle: Values, name: string): Values {
  const kept = Object.entries((vehicle.by_supply ?? {}) as BySupply)
    .map(([supply, own]) => [supply, { ...own, [name]: null }] as const)
    .filter(([, own]) => !same(own, {}));
  return { ...vehicle, by_supply: kept.length ? Object.fromEntries(kept) : null };
}

export function inWords(field: FormField | undefined, value: unknown): string {
  if (value === null || value === undefined) return "not given";
  if (Array.isArray(value)) return value.map((each) => inWords(field, each)).join("; ") || "none";
  if (typeof value === "object") {
    const given = (field?.fields ?? []).filter(({ name }) => !same((value as Values)[name], null));
    return given.map((each) => `${each.label} ${inWords(each, (value as Values)[each.name])}`).join(", ");
  }
  const label = field?.choices?.find((choice) => choice.value === value)?.label ?? String(value);
  return field?.unit ? `${label} ${field.unit}` : label;
}

export function sourceInWords({ kind, name, user_name, at }: Schemas["ValueSource"]): string {
  const what = {
    eratv: `ERATV ${name ?? "export"}, imported`,
    example: `Copied from the example ${name}`,
    file: `From ${name}, imported`,
    entered: "Entered",
    edited: "Edited",
    unrecorded: "Source not recorded, saved",
  }[kind];
  return `${what}${user_name ? ` by ${user_name}` : ""} on ${formatDate(at.slice(0, 10))}`;
}
