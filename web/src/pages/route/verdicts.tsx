import type { Schemas } from "../../api/client";
import { formatNumber } from "../../ui/format";

export type Check = Schemas["RouteCheck"];
export type Verdict = Check["verdict"] | Schemas["Verdict"];

/** The label and colours of each verdict, the worst first. */
export const VERDICTS: Record<Verdict, { label: string; look: string; colour: string }> = {
  no_route: { label: "No route", look: "bad", colour: "#c62f39" },
  incompatible: { label: "Incompatible", look: "bad", colour: "#c62f39" },
  unknown: { label: "Unknown", look: "", colour: "#6b5fb5" },
  restricted: { label: "Restricted", look: "warn", colour: "#d98a00" },
  compatible: { label: "Compatible", look: "good", colour: "#178a4c" },
  not_applicable: { label: "Not applicable", look: "", colour: "#8794a6" },
  unchecked: { label: "No train", look: "info", colour: "#1b57c9" },
};

export const PROBLEMS = ["incompatible", "unknown", "restricted"] as const;

export const isProblem = (verdict: Verdict) => PROBLEMS.some((each) => each === verdict);

export const assessedRows = (rows: Check["rows"]) =>
  rows.filter((row) => row.stretches.some((each) => each.assessment));

export function VerdictBadge({ verdict }: { verdict: Verdict }) {
  return <span class={`badge ${VERDICTS[verdict].look}`}>{VERDICTS[verdict].label}</span>;
}

/** The worst outcome on each leg, or at the points that it joins. */
export function verdictsOfLegs(legs: readonly Schemas["Leg"][], check?: Check): Verdict[] {
  if (!check) return legs.map(() => "unchecked");
  const found = check.rows.flatMap((row) => row.stretches).filter((each) => isProblem(each.outcome));
  return legs.map((leg, index) => {
    const [start, end] = [legs[index - 1]?.cumulative_km ?? 0, leg.cumulative_km];
    const here = found.filter(({ where, from_km, to_km }) =>
      where === "points" || start === end ? from_km <= end && to_km >= start : from_km < end && to_km > start,
    );
    return PROBLEMS.find((outcome) => here.some((each) => each.outcome === outcome)) ?? "compatible";
  });
}

export function formatStretch(stretch: Schemas["Extent"]): string {
  const { where, from_name, to_name, from_km, to_km } = stretch;
  if (stretch.from_id === stretch.to_id) return `At ${from_name}, km ${formatNumber(from_km, 1)}`;
  const ends = `${from_name} to ${to_name}, km ${formatNumber(from_km, 1)}–${formatNumber(to_km, 1)}`;
  return where === "points" ? `In the points from ${ends}` : ends;
}

const UNITS: Record<string, string> = { kmh: "km/h", m_s2: "m/s²", per_mille: "‰", a: "A", n: "N", v: "V" };

/** Rewrites the API's field names in a check's text: `max_speed_kmh` becomes "max speed (km/h)". */
export function humaniseFieldNames(text: string): string {
  return text.replace(/(?<![\w./-])[a-z][a-z0-9]*(_[a-z0-9]+)+(?=:| is not given)/g, humaniseField);
}

export function humaniseField(field: string): string {
  return field
    .replace(/_(kmh|m_s2|per_mille|mm|[amntv])$/, (_, unit) => ` (${UNITS[unit] ?? unit})`)
    .replaceAll("_", " ");
}
