import { expect, test } from "vitest";
import type { Schemas } from "../../api/client";
import { respondWith, sentRequests, urlOf } from "../../testing/browser";
import { partial } from "../../testing/builders";
import {
  describePassage,
  findRoute,
  LEG_PARAMETERS,
  plannerLink,
  protectionOf,
  routeRequestOf,
  supplyOf,
} from "./request";

const requestOf = (query: string) => routeRequestOf(urlOf(`/route?${query}`));
const find = (query: string) => findRoute(requestOf(query), new AbortController().signal);

function leg(values: Partial<typeof LEG_PARAMETERS>, is_link = false) {
  const parameters = Object.entries(LEG_PARAMETERS).map(([name, number]) => ({
    number,
    in_words: values[name as keyof typeof values] ?? null,
  }));
  return partial<Schemas["Leg"]>({ is_link, parameters });
}

test("unknown choices fall back to the shortest route in either direction", () => {
  expect(requestOf("by=scenic&direction=up").route).toMatchObject({ by: "shortest", direction: "any" });
});

test("incompatible track is avoided only when there is a train", () => {
  expect(requestOf("avoid_incompatible=true").avoid_incompatible).toBe(false);
  expect(requestOf("avoid_incompatible=true&vehicle=v").avoid_incompatible).toBe(true);
});

test("a saved route opens the planner with the same request", () => {
  const query = { from: "A", to: "B", via: ["Y", "X"], by: "fastest", direction: "normal" } as const;
  const link = plannerLink(
    partial<Schemas["SavedRoute"]>({
      query: { ...query, via: [...query.via], alternatives: 2 },
      vehicle: "v",
    }),
  );
  expect(routeRequestOf(urlOf(link))).toMatchObject({ route: query, vehicle: "v" });
  expect(link).not.toContain("alternatives");
});

test("nothing is fetched until both ends are chosen", async () => {
  expect(await find("from=A")).toBeNull();
  expect(sentRequests()).toEqual([]);
});

test("without a train only the route is fetched", async () => {
  respondWith({ length_km: 5 });
  expect((await find("from=A&to=B"))?.route).toEqual({ length_km: 5 });
  expect(sentRequests()[0]?.url).toContain("/api/v1/routes?from=A&to=B");
});

test("with a train the route comes from its check", async () => {
  respondWith({ verdict: "compatible", route: { length_km: 5 } });
  expect(await find("from=A&to=B&vehicle=v")).toMatchObject({
    route: { length_km: 5 },
    check: { verdict: "compatible" },
  });
  expect(await sentRequests()[0]?.json()).toMatchObject({ from: "A", to: "B", vehicle: "v" });
});

test("a leg without electrification is told from one whose supply is not given", () => {
  expect(supplyOf(leg({ supply: "AC 25kV-50Hz" }))).toBe("AC 25kV-50Hz");
  expect(supplyOf(leg({ supply: "Not applicable", contactLine: "Not electrified" }))).toBe("Not electrified");
  expect(supplyOf(leg({ supply: "Not yet available" }))).toBe("Not given");
});

test("the protection of a leg lists ETCS and class B", () => {
  expect(protectionOf(leg({ etcs: "2", classB: "PZB 90" }))).toBe("ETCS 2 + PZB 90");
  expect(protectionOf(leg({ etcs: "N", classB: "PZB 90" }))).toBe("PZB 90");
});

test("a leg has no protection only if both kinds are denied", () => {
  expect(protectionOf(leg({ etcs: "N", classB: "None" }))).toBe("None");
  expect(protectionOf(leg({ etcs: "N", classB: "Not yet available" }))).toBe("Not given");
  expect(protectionOf(leg({ etcs: "N" }))).toBe("Not given");
});

test("a link has neither supply nor protection of its own", () => {
  const link = leg({ supply: "DC 3kV", etcs: "1" }, true);
  expect([supplyOf(link), protectionOf(link)]).toEqual(["Link", "Link"]);
});

test("reversing is forbidden only where the URL says so", () => {
  expect(requestOf("allow_reversal=false").route.allow_reversal).toBe(false);
  expect(requestOf("allow_reversal=true").route).not.toHaveProperty("allow_reversal");
});

test("a leg says which tracks lead on, whether that is assumed, and whether the train reverses", () => {
  const points = [[], ["2", "9"], []].map((tracks, index) =>
    partial<Schemas["PointPath"]>({ tracks, basis: index === 2 ? "assumed" : "topology" }),
  );
  const route = partial<Schemas["Itinerary"]>({
    legs: [],
    path: partial<Schemas["TrackPath"]>({ points }),
    reversals: [partial<Schemas["Reversal"]>({ after_leg: 0 })],
  });
  expect([0, 1].map((index) => describePassage(route, index))).toEqual([
    "Tracks 2, 9; reverses",
    "Way assumed",
  ]);
});

test("a watched route opens as it stands today, and with a train that has no name", async () => {
  const vehicle = { vehicles: [{ vehicle: "v", count: 2 }] };
  const query = { from: "A", to: "B", on: "2024-02-01", avoid_incompatible: true };
  const link = plannerLink(partial<Schemas["SavedRoute"]>({ id: "r", query, vehicle }));
  respondWith({ vehicle });
  respondWith({ route: {} });
  const result = await findRoute(routeRequestOf(urlOf(link)), new AbortController().signal);
  expect(sentRequests()[0]?.url).toContain("/api/v1/saved-routes/r");
  expect(result?.request).toMatchObject({ vehicle, avoid_incompatible: true });
  expect(result?.request.route.on).toBeUndefined();
});
