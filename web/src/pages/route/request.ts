/** Reads the planner's request from the URL, and fetches the route that answers it. */

import { api, body, type Schemas, withQuery } from "../../api/client";
import { timeQueryOf } from "../../app/location";
import { today } from "../../ui/format";
import { unpackTrain } from "./packing";
import type { Check } from "./verdicts";

export const LEG_PARAMETERS = {
  supply: "1.1.1.2.2.1.2",
  contactLine: "1.1.1.2.2.1.1",
  etcs: "1.1.1.3.2.1",
  classB: "1.1.1.3.5.3",
};

export function routeRequestOf(url: URL) {
  const given = url.searchParams;
  const vehicle = given.get("vehicle") ?? "";
  const trainOf = vehicle ? null : given.get("train_of");
  const packed = vehicle || trainOf ? null : given.get("train");
  const [departs_at, arrives_at] = [given.get("departs_at"), given.get("arrives_at")];
  return {
    route: {
      from: given.get("from") ?? "",
      to: given.get("to") ?? "",
      via: given.getAll("via"),
      stops: given.getAll("stops"),
      avoid: given.getAll("avoid"),
      datasets: given.getAll("datasets"),
      by: given.get("by") === "fastest" ? ("fastest" as const) : ("shortest" as const),
      direction: given.get("direction") === "normal" ? ("normal" as const) : ("any" as const),
      ...(given.get("allow_reversal") === "false" && { allow_reversal: false }),
      alternatives: 0,
      ...timeQueryOf(url),
      ...(departs_at && arrives_at && { on: undefined, departs_at, arrives_at }),
    },
    vehicle,
    /** A watched route whose train is described in place, and so has no name that an address could hold. */
    trainOf,
    /** A train that the address itself holds, as that of a cell of a fleet check does. */
    packed,
    avoid_incompatible: !!(vehicle || trainOf || packed) && given.get("avoid_incompatible") === "true",
  };
}

export type RouteRequest = ReturnType<typeof routeRequestOf>;

export interface RouteResult {
  request: Omit<RouteRequest, "vehicle" | "trainOf" | "packed"> & {
    vehicle: Schemas["CheckRequest"]["vehicle"];
  };
  route: Schemas["Route"];
  check?: Check;
}

export async function findRoute(
  { trainOf, packed, ...asked }: RouteRequest,
  signal: AbortSignal,
): Promise<RouteResult | null> {
  if (!asked.route.from || !asked.route.to) return null;
  const described = trainOf ? await watchedTrain(trainOf, signal) : packed && (await unpackTrain(packed));
  const request = { ...asked, vehicle: described || asked.vehicle };
  const { route, ...train } = request;
  const query = { ...route, alternatives: 2, parameters: Object.values(LEG_PARAMETERS) };
  if (!train.vehicle) {
    return { request, route: await body(api.GET("/api/v1/routes", { params: { query }, signal })) };
  }
  const check = await body(api.POST("/api/v1/route-checks", { body: { ...query, ...train }, signal }));
  return { request, route: check.route, check };
}

async function watchedTrain(id: string, signal: AbortSignal) {
  const saved = await body(api.GET("/api/v1/saved-routes/{id}", { params: { path: { id } }, signal }));
  return saved.vehicle ?? "";
}

/** The planner with a watched route as it stands: today, unless its first day is still to come. */
export function plannerLink({ id, query, vehicle }: Schemas["SavedRoute"]): string {
  const { alternatives: _, parameters: __, on, ...kept } = query;
  const train = typeof vehicle === "string" ? { vehicle } : { train_of: vehicle && id };
  return withQuery("/route", { ...kept, on: on && on > today() ? on : null, ...train });
}

export const pointName = (point: Schemas["RoutePoint"]) => point.name ?? point.id;

/** What the train does in the point at the end of a leg, such as "Track 2; reverses". Empty if nothing is known. */
export function describePassage(route: Schemas["Itinerary"] | Schemas["Route"], leg: number): string {
  const point = route.path?.points[leg + 1];
  const tracks = point?.tracks ?? route.legs[leg]?.point_tracks ?? [];
  const words = [
    tracks.length > 0 && `${tracks.length > 1 ? "tracks" : "track"} ${tracks.join(", ")}`,
    point?.basis === "assumed" && "way assumed",
    "stops" in route && route.stops?.some((each) => each.id === route.legs[leg]?.to.id) && "stops",
    route.reversals?.some((each) => each.after_leg === leg) && "reverses",
  ];
  const text = words.filter(Boolean).join("; ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function legValue(leg: Schemas["Leg"], number: string): string | undefined {
  return leg.parameters.find((each) => each.number === number)?.in_words ?? undefined;
}

const isPresent = (text?: string): text is string => !!text && !/^(n|none|not .*)$/i.test(text);

export function supplyOf(leg: Schemas["Leg"]): string {
  if (leg.is_link) return "Link";
  const supply = legValue(leg, LEG_PARAMETERS.supply);
  if (isPresent(supply)) return supply;
  return /not electrified/i.test(legValue(leg, LEG_PARAMETERS.contactLine) ?? "")
    ? "Not electrified"
    : "Not given";
}

export function protectionOf(leg: Schemas["Leg"]): string {
  if (leg.is_link) return "Link";
  const [etcs, classB] = [legValue(leg, LEG_PARAMETERS.etcs), legValue(leg, LEG_PARAMETERS.classB)];
  const systems = [isPresent(etcs) && `ETCS ${etcs}`, isPresent(classB) && classB].filter(Boolean);
  const denied = [etcs, classB].every((text) => /^(n|none|not applicable)$/i.test(text ?? ""));
  return systems.join(" + ") || (denied ? "None" : "Not given");
}
