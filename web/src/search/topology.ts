/** The kinds of element of the track-level network, and the page of each thing that its search finds. */

import type { Schemas } from "../api/client";
import { links } from "../app/links";
import type { TimeQuery } from "../app/location";
import { KIND_LABELS, type Kind } from "./catalogue";

export type TopologyHit = Schemas["TopologyHit"];

/** Each kind's name in the plural, and its key in a dataset's counts. */
export const TOPOLOGY_KINDS = {
  linear_element: ["Linear elements", "linear_elements"],
  net_relation: ["Net relations", "net_relations"],
  switch: ["Switches", "switches"],
  signal: ["Signals", "free_standing_signals"],
  level_crossing: ["Level crossings", "level_crossings"],
  bridge: ["Bridges", "bridges"],
  kilometre_post: ["Kilometre posts", "kilometre_posts"],
  positioning_system: ["Positioning systems", "positioning_systems"],
  radio_block_centre: ["Radio block centres", "radio_block_centres"],
  special_area: ["Special areas", "special_areas"],
  other_element: ["Other elements", "other_elements"],
} as const satisfies Partial<Record<Kind, readonly [string, keyof Schemas["Counts"]]>>;

export type TopologyKind = keyof typeof TOPOLOGY_KINDS;

export const isTopologyKind = (kind?: string | null): kind is TopologyKind =>
  Object.hasOwn(TOPOLOGY_KINDS, kind ?? "");

/** A signal or a track has no page of its own, so that of its point or section opens at it. */
export function hitLink({ kind, id, dataset, point, line, start, end }: TopologyHit, when: TimeQuery = {}) {
  if (isTopologyKind(kind)) return links.topology(kind, id, { dataset, ...when });
  const part = kind === "operational_point" || kind === "section" ? undefined : `${kind}:${id}`;
  const context = { dataset, part, ...when };
  return point != null
    ? links.point(point, context)
    : links.section({ line: line ?? "", start: start ?? "", end: end ?? "" }, context);
}

/** Such as "Section signal on track 1, A to B". */
export function describeHit({ kind, holder_id, point, start, end }: TopologyHit): string {
  const isPart = kind !== "operational_point" && kind !== "section";
  const element = isPart && (point ?? (start != null && `${start} to ${end}`));
  const holder = holder_id ? ` on ${kind === "siding_tunnel" ? "siding" : "track"} ${holder_id}` : "";
  return `${KIND_LABELS[kind]}${holder}${element ? `, ${element}` : ""}`;
}
