/** A track diagram in words, for its labels and its tables. */

import type { Schemas } from "../../../api/client";
import type { Diagram } from "./geometry";

type Exit = Schemas["DiagramExit"];

export const MARKS: Record<Schemas["DiagramMark"]["kind"], string> = {
  track: "Track",
  siding: "Siding",
  platform: "Platform",
  signal: "Signal",
  switch: "Switch",
  level_crossing: "Level crossing",
  bridge: "Bridge",
  track_end: "End of track",
  no_passage: "No passage",
};

export const shorten = (text: string, most = 16) =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

const conjoined = new Intl.ListFormat("en-GB");

export const listed = (names: readonly string[]) => [...new Set(names)].join(", ");

export const exitName = ({ destinations }: Exit) =>
  listed(destinations.map(({ name }) => name)) || "Continues";

export const exitLine = ({ destinations }: Exit) =>
  listed(
    destinations.flatMap(({ line, track }) =>
      line === null ? [] : [track === null ? `line ${line}` : `line ${line}, track ${track}`],
    ),
  );

export function exitInWords(exit: Exit): string {
  if (!exit.destinations.length) return `an unnamed track on the ${exit.side}`;
  return exitLine(exit) ? `${exitName(exit)} (${exitLine(exit)})` : exitName(exit);
}

/** Says what a linear element carries: the point's tracks, or else the line that it leads to. */
export function carriedInWords(diagram: Diagram, id: string): string {
  const exits = diagram.exits?.filter(({ end }) => end.element === id) ?? [];
  const tracks = diagram.elements?.find((each) => each.id === id)?.tracks ?? [];
  const words = listed([...tracks, ...exits.map((exit) => `towards ${exitName(exit)}`)]);
  return words && `(${words})`;
}

export function passageInWords(route: Schemas["Route"], id: string): string {
  const isHere = (point: { id: string }) => point.id.trim() === id.trim();
  const name = (point: Schemas["RoutePoint"]) => point.name ?? point.id;
  const points = [route.from, ...route.legs.map(({ to }) => to)];
  const visits = points.flatMap((point, index) => {
    if (!isHere(point)) return [];
    const [before, after] = [route.legs[index - 1], route.legs[index]];
    const own = route.path?.points[index];
    const tracks = [...new Set(own?.tracks.length ? own.tracks : (before?.point_tracks ?? []))];
    const reversals = route.reversals?.filter(
      (each) => isHere(each.point) && (each.after_leg ?? -1) === index - 1,
    );
    const steps = [
      before ? `arrives from ${name(before.from)}` : "starts here",
      tracks.length && `uses ${tracks.length > 1 ? "tracks" : "track"} ${conjoined.format(tracks)}`,
      ...(reversals ?? []).map(({ track }) =>
        track && tracks.length > 1 ? `reverses on ${track}` : "reverses",
      ),
      after ? `leaves for ${name(after.to)}` : "ends here",
    ].filter(Boolean);
    const doubt = own?.basis === "assumed" ? " The data does not say how its tracks join here." : "";
    return [`The route ${steps.slice(0, -1).join(", ")} and ${steps.at(-1)}.${doubt}`];
  });
  return visits.join(" ");
}
