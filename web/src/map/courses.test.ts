import { expect, test } from "vitest";
import type { Schemas } from "../api/client";
import { legLines } from "./courses";

const line = (text: string) => text.split(", ").map((place) => place.split(" ").map(Number));
const point = (longitude: number | null) => ({ longitude, latitude: longitude === null ? null : 9 });
const legs = (...longitudes: (number | null)[]) =>
  longitudes.slice(1).map((to, index) => ({ from: point(longitudes[index] ?? null), to: point(to) }));
const ranges = (...all: (number[] | null)[]) => all.map((geometry_range) => ({ geometry_range }));

test("a leg follows its track into the next point, and a leg without a course goes on straight", () => {
  const path = {
    geometry: { coordinates: line("0 0, 1 1, 2 0, 3 0, 4 0, 7 9") },
    legs: ranges([0, 2], null),
    points: ranges(null, [2, 4], null),
  };
  expect(legLines({ legs: legs(0, 3, 7), path } as Schemas["Itinerary"])).toEqual(
    ["0 0, 1 1, 2 0, 3 0", "3 0, 4 0, 7 9"].map(line),
  );
});

test("a leg from a point without a position goes on from the last one", () => {
  expect(legLines({ legs: legs(0, null, 7) } as Schemas["Itinerary"])).toEqual(["0 9", "0 9, 7 9"].map(line));
});
