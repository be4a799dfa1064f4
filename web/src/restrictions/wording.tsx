/** Restrictions in words and badges. */

import type { Schemas } from "../api/client";
import type { Restriction } from "./requests";
import { describeTimes } from "./times";

type Stored = Schemas["SpeedRestriction"];

export const STATES: Record<Restriction["state"], string> = {
  in_force: "In force",
  to_come: "To come",
  ended: "Ended",
  lifted: "Lifted",
};
const WAYS = { both: "", forward: "that way only", backward: "the opposite way only" };

export const speedOf = ({ speed_kmh }: Stored) => (speed_kmh ? `${speed_kmh} km/h` : "Closed");

export function SpeedBadge({ restriction }: { restriction: Stored }) {
  return <span class={`badge ${restriction.speed_kmh ? "warn" : "bad"}`}>{speedOf(restriction)}</span>;
}

export function describeTracks({ tracks, sidings }: Stored): string {
  const named = (noun: string, ids: string[] = []) => ids.length > 0 && `${noun} ${ids.join(", ")}`;
  return [named("track", tracks), named("siding", sidings)].filter(Boolean).join(" and ") || "all tracks";
}

export function describeExtent(of: Stored): string {
  const tracks = describeTracks(of);
  if (of.point) return `Point ${of.point}, ${tracks}`;
  const end = (km?: number | null, point?: string | null) =>
    typeof km === "number" ? `km ${km.toFixed(3)}` : point;
  const from = end(of.layout_spans?.[0]?.from_km ?? of.from_km, of.from_point);
  const to = end(of.layout_spans?.at(-1)?.to_km ?? of.to_km, of.to_point);
  const where = of.layout ? `Layout ${of.layout}` : `Line ${of.line}`;
  return [where, tracks, `${from} to ${to}`, WAYS[of.direction ?? "both"]].filter(Boolean).join(", ");
}

export const describe = (of: Stored) =>
  [speedOf(of), describeExtent(of), describeTimes(of), of.long_term && "Long-term", of.note]
    .filter(Boolean)
    .join(" · ");
