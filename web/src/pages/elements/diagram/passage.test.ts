import { expect, test } from "vitest";
import type { Schemas } from "../../../api/client";
import { partial } from "../../../testing/builders";
import { arrowsAlong, type Diagram } from "./geometry";
import { passageOf } from "./passage";
import { passageInWords } from "./wording";

const numbers = (text: string) => text.split(", ").map((each) => each.split(" ").map(Number));
const element = (id: string, line: string) => ({ id, dataset: "XT", line: numbers(line) });
const end = (id: string, at_origin: boolean) => ({ element: id, at_origin });
const run = (id: string, from_m: number, to_m: number, dataset = "XT") => ({
  dataset,
  element: id,
  from_m,
  to_m,
});

// The line w is shown from 3,000 m on. The track b is drawn from the right, and can only be entered.
const diagram = {
  elements: [
    element("w", "0 0 3000, 100 0 4000"),
    element("a", "140 0 0, 240 0 200"),
    element("b", "240 50 0, 140 50 200"),
  ],
  moves: [
    { a: end("w", false), b: end("a", true), navigability: "Both", line: numbers("100 0, 140 0") },
    { a: end("w", false), b: end("b", false), navigability: "AB", line: numbers("100 0, 140 50") },
  ],
} as Diagram;

test("a route enters at the edge, and follows an element against its direction", () => {
  const stretches = [run("far", 0, 9), run("w", 0, 3500), run("w", 3500, 4000), run("b", 200, 100)];
  expect(passageOf(diagram, stretches, []).runs).toEqual([
    numbers("0 0, 100 0, 100 0, 140 50, 140 50, 190 50"),
  ]);
});

test("a reversal ends one run and starts another the other way", () => {
  const stretches = [run("w", 0, 4000), run("a", 0, 100), run("a", 100, 0), run("w", 4000, 0)];
  const { runs, reversals } = passageOf(diagram, stretches, [{ dataset: "XT", element: "a", offset_m: 100 }]);
  expect(reversals).toEqual([[190, 0]]);
  expect(runs.map((each) => arrowsAlong(each, 500).map(({ degrees }) => degrees))).toEqual([[0], [180]]);
});

test("no move is drawn that the data lacks or forbids", () => {
  expect(passageOf(diagram, [run("a", 0, 200), run("b", 0, 200), run("w", 4000, 0)], []).runs).toHaveLength(
    3,
  );
});

test("an element of another dataset with the same ID is not this one", () => {
  expect(passageOf(diagram, [run("a", 0, 200, "XU")], []).runs).toEqual([]);
});

test("the passage is told in words", () => {
  const [west, here, east] = ["West", "Here", "East"].map((name) => ({ id: name.toUpperCase(), name }));
  const route = partial<Schemas["Route"]>({
    from: west,
    legs: [
      { from: west, to: here, point_tracks: ["2"] },
      { from: here, to: east },
    ],
    reversals: [{ point: here, after_leg: 0 }],
  });
  expect(passageInWords(route, "HERE")).toBe(
    "The route arrives from West, uses track 2, reverses and leaves for East.",
  );
  expect(passageInWords(route, "WEST")).toBe("The route starts here and leaves for Here.");
  expect(passageInWords(route, "OTHER")).toBe("");
});
