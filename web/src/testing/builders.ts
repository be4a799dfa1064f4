/** Builds the API's objects from the few fields that a test cares about. */

import type { Schemas } from "../api/client";
import type { Layout, Track } from "../pages/layouts/model";
import type { Catalogue, Parameter } from "../search/catalogue";

type DeepPartial<T> = T extends object ? { [Key in keyof T]?: DeepPartial<T[Key]> } : T;

export const partial = <T>(fields: DeepPartial<T>) => fields as T;

export const parameter = (fields: DeepPartial<Parameter>) =>
  partial<Parameter>({ names: {}, codes: [], xml_ids: [], unit: null, property: null, ...fields });

export const SPEED = parameter({
  number: "1.1.1.1.2.5",
  name: "Maximum permitted speed",
  names: { de: "Zulässige Höchstgeschwindigkeit" },
  group: "Performance",
  type: "integer",
  unit: "km/h",
  xml_ids: ["IPP_MaxSpeed"],
  property: "maximumPermittedSpeed",
});

export const GAUGE = parameter({
  number: "1.1.1.1.4.1",
  name: "Nominal track gauge",
  group: "Track",
  codes: [
    { code: "30", label: "1435" },
    { code: "70", label: "1668" },
  ],
});

export const ICE = parameter({
  number: "1.1.1.1.2.8",
  name: "Severe climate",
  group: "Performance",
  type: "boolean",
});

export const CATALOGUE: Catalogue = new Map([SPEED, ICE, GAUGE].map((each) => [each.number, each]));

export const part = (fields: DeepPartial<Schemas["PartView"]>) =>
  partial<Schemas["PartView"]>({ parameters: [], missing: [], parts: [], ...fields });

export const track = (id: string, length_m: number, more?: Partial<Track>): Track => ({
  id,
  length_m,
  ...more,
});

type End = `${string} ${"start" | "end"}`;

function trackEnd(text: End) {
  const [track, end] = text.split(" ") as [string, "start" | "end"];
  return { track, end };
}

export const joint = (from: End, to: End) => ({ from: trackEnd(from), to: trackEnd(to) });

/** A switch on `track`, with its fouling point 50 m along the branch. */
export const turnout = (track: string, at_m: number, facing: "forward" | "backward", branch: End) => ({
  id: `${track}-${at_m}`,
  track,
  at_m,
  facing,
  branch: trackEnd(branch),
  fouling_m: 50,
  branch_speed_kmh: 40,
});

/** 2 km of line, with a loop of 400 m from 800 m to 1,200 m. */
export const PASSING_LOOP: Layout = {
  tracks: [track("main", 2000), track("loop", 400)],
  switches: [turnout("main", 800, "forward", "loop start"), turnout("main", 1200, "backward", "loop end")],
};

/** Two tracks side by side, and a crossover from 400 m on the first to 500 m on the second. */
export const CROSSOVER: Layout = {
  tracks: [track("up", 1000), track("down", 900), track("link", 100, { kind: "connecting" })],
  switches: [turnout("up", 400, "forward", "link start"), turnout("down", 500, "backward", "link end")],
};
