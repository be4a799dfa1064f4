/** Conditions on parameters: which fit a parameter, how the API writes them, and how people read them. */

import { type Catalogue, codeLabel, findParameter, type Parameter } from "../../search/catalogue";

const EQUALITY = { "=": "is", "!=": "is not" };
const ORDER = { ">=": "is at least", "<=": "is at most", ">": "is more than", "<": "is less than" };
const STATES = ["is not applicable", "is not yet available", "is missing"];
const WORDS: Record<string, string> = { ...EQUALITY, ...ORDER, in: "is one of", "not in": "is none of" };

/** What `<` and `>` compare in a value of several fields. */
export const MEASURES: Partial<Record<Parameter["type"], string>> = {
  load_capability: "Speed (km/h)",
  gradient_profile: "Steepest gradient (mm/m)",
  raised_pantographs: "Number of pantographs",
  phase_separation: "Length (m)",
  system_separation: "Length (m)",
  vertical_radius: "Smaller radius (m)",
};

export const isNumeric = ({ type }: Parameter) => type === "integer" || type === "decimal";
export const isOrder = (operator: string) => operator in ORDER;
export const isState = (operator: string) => STATES.includes(operator);

export function operatorsFor(parameter: Parameter): [operator: string, label: string][] {
  const measured = parameter.codes.some(({ label }) => /^\d+([.,]\d+)?( ?mm?)?$/.test(label));
  const ordered = isNumeric(parameter) || parameter.type in MEASURES;
  const comparing = ordered ? { ...ORDER, ...EQUALITY } : { ...EQUALITY, ...(measured && ORDER) };
  return [...Object.entries(comparing), ...STATES.map((state): [string, string] => [state, state])];
}

export function buildCondition(number: string, operator: string, values: string[]): string {
  if (isState(operator)) return `${number} ${operator}`;
  if (values.length === 1) return `${number}${operator}${values[0]}`;
  const items = values.map((value) => (value.includes(",") ? `"${value}"` : value));
  return `${number} ${operator === "=" ? "in" : "not in"} (${items.join(",")})`;
}

export function formatValue(parameter: Parameter | undefined, value: string): string {
  if (parameter?.type === "boolean") return { y: "Yes", n: "No" }[value.toLowerCase()] ?? value;
  if (parameter?.unit && isNumeric(parameter) && /\d$/.test(value)) return `${value} ${parameter.unit}`;
  return codeLabel(parameter, value);
}

/** Describes a condition in words. One that cannot be parsed is returned as written. */
export function describeCondition(condition: string, catalogue: Catalogue | undefined): string {
  const [, name = "", operator = "", rest = ""] =
    /^([\w.-]+) *(<=|>=|!=|=|<|>|not in\b|in\b|) *(.*)$/.exec(condition) ?? [];
  const parameter = findParameter(catalogue, name);
  if (!parameter) return condition;
  if (!operator) return `${parameter.name} ${rest}`;
  const values = operator.endsWith("in")
    ? (rest.replace(/^\(|\)$/g, "").match(/"[^"]*"|[^,]+/g) ?? [])
    : [rest];
  const shown = values.map((value) => formatValue(parameter, value.trim().replace(/^"|"$/g, "")));
  return `${parameter.name} ${WORDS[operator]} ${shown.join(", ")}`;
}
