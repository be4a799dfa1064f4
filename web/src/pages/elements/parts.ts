/** The parts of an element, sorted into the blocks of its page. */

import type { Schemas } from "../../api/client";
import type { Target } from "../../changes/EditValue";
import type { Kind } from "../../search/catalogue";

export type Detail = Schemas["PointDetail"] | Schemas["SectionDetail"];
type Part = Schemas["PartView"];
type Announcement = Schemas["DifferenceView"];

export interface LabelledPart extends Part {
  label: string;
  /** Such as "on track 1". */
  place?: string;
  target: Target;
  /** Its values that give way to others on later days. */
  announced?: Announcement[];
}

const NOUNS: Partial<Record<Kind, Exclude<keyof Target, "point" | "section">>> = {
  section_track: "track",
  point_track: "track",
  platform: "platform",
  siding: "siding",
  section_tunnel: "tunnel",
  point_tunnel: "tunnel",
  siding_tunnel: "tunnel",
  section_signal: "signal",
  point_signal: "signal",
  connection: "connection",
};

export const BLOCKS: Record<string, Kind[]> = {
  General: ["operational_point", "section"],
  Tracks: ["section_track", "point_track"],
  Platforms: ["platform"],
  Sidings: ["siding"],
  Tunnels: ["section_tunnel", "point_tunnel"],
  "Tunnels of sidings": ["siding_tunnel"],
  Signals: ["section_signal", "point_signal"],
  Connections: ["connection"],
  "Rules and restrictions": ["point_rules"],
};

export const partKey = (kind: Kind, id: string | null) => `${kind}:${id?.trim() ?? ""}`;

/** The page of an element, opened at one of its parts. */
export const partLink = (page: string, kind: Kind, id: string) =>
  `${page}&part=${encodeURIComponent(partKey(kind, id))}`;

function flattenParts(part: Part, holder: Target, inside: Announcement[], place?: string): LabelledPart[] {
  const noun = NOUNS[part.kind];
  const target = noun ? { ...holder, [noun]: part.id ?? "" } : holder;
  const name = noun && `${noun} ${part.id?.trim() ?? ""}`.trim();
  const label = name ? name.charAt(0).toUpperCase() + name.slice(1) : "Value";
  const below = ({ kind, id }: Part) =>
    inside.flatMap(({ path: [step, ...path], ...rest }) =>
      step && partKey(step.kind, step.id) === partKey(kind, id) ? [{ ...rest, path }] : [],
    );
  return [
    { ...part, label, place, target, announced: inside.filter(({ path }) => !path.length) },
    ...part.parts.flatMap((inner) => flattenParts(inner, target, below(inner), name && `on ${name}`)),
  ];
}

/** Lists the element itself and every part in it, sorted by label. */
export function partsOf(detail: Detail, target: Target): LabelledPart[] {
  const whole: Part = { ...detail, id: null, kind: target.section ? "section" : "operational_point" };
  const order = new Intl.Collator("en", { numeric: true });
  return flattenParts(whole, target, detail.announced ?? []).sort((first, second) =>
    order.compare(first.label, second.label),
  );
}
