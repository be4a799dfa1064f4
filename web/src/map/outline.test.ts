import { expect, test } from "vitest";
import { respondWith } from "../testing/browser";
import { loadOutline } from "./outline";

/** An atlas in which each country consists of rectangles: west, south, east, north. */
function atlasOf(countries: Record<string, number[][]>) {
  const arcs: unknown[] = [];
  const geometries = Object.entries(countries).map(([name, boxes]) => ({
    type: "MultiPolygon",
    properties: { name },
    arcs: boxes.map(([w, s, e, n]) => [
      [
        arcs.push([
          [w, s],
          [e, s],
          [e, n],
          [w, n],
          [w, s],
        ]) - 1,
      ],
    ]),
  }));
  return { type: "Topology", arcs, objects: { countries: { type: "GeometryCollection", geometries } } };
}

test("a country is named in the middle of its largest piece of land", async () => {
  respondWith(
    atlasOf({
      Isles: [
        [0, 0, 1, 1],
        [10, 40, 14, 42],
      ],
    }),
  );
  const [, label] = (await loadOutline()).features;
  expect(label).toMatchObject({
    properties: { name: "Isles", area: 8 },
    geometry: { coordinates: [12, 41] },
  });
});

test("land across the 180th meridian stays in one piece", async () => {
  respondWith(atlasOf({ Far: [[170, 60, -170, 70]] }));
  const [, label] = (await loadOutline()).features;
  expect(label).toMatchObject({ properties: { area: 200 }, geometry: { coordinates: [180, 65] } });
});
