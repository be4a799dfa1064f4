import { expect, test } from "vitest";
import { CROSSOVER, PASSING_LOOP, track } from "../../../../testing/builders";
import type { Layout } from "../../model";
import { arrange } from "./arrangement";
import { Scale } from "./scale";

// To scale, a pixel is 8 m. The drawing begins at x = 56, and the lanes lie at y = 92 and y = 228.
const scaleOf = (layout: Layout, toScale = true, width = (natural: number) => natural) =>
  new Scale(layout, arrange(layout), { toScale, width });

test("a drawing to scale is as large as its tracks and margins", () => {
  const scale = scaleOf(PASSING_LOOP);
  expect([scale.width, scale.height]).toEqual([56 + 250 + 56, 228 + 72]);
  expect(scale.at("main", 1000)).toEqual([56 + 125, 92]);
});

test("a wider drawing stretches the tracks and not the margins", () => {
  const scale = scaleOf(PASSING_LOOP, true, () => 1112);
  expect([0, 500, 2000].map((metres) => scale.at("main", metres)[0])).toEqual([56, 306, 1056]);
});

test("a loop leaves the line at its switches, and reaches its lane at the fouling points", () => {
  expect(scaleOf(PASSING_LOOP).line("loop", 0, 400)).toBe("156,92 162.25,228 199.75,228 206,92");
});

test("a crossover is one straight line between its tracks", () => {
  expect(scaleOf(CROSSOVER).line("link", 0, 100)).toBe("106,92 118.5,228");
});

test("off scale, crowded places are spread out and empty line is shortened", () => {
  const derailers = [10, 20].map((at_m) => ({ id: `d${at_m}`, track: "1", at_m }));
  const scale = scaleOf({ tracks: [track("1", 10_000)], derailers }, false);
  const pixels = (from: number, to: number) => scale.at("1", to)[0] - scale.at("1", from)[0];
  expect(pixels(10, 20)).toBeGreaterThan(13);
  expect(pixels(20, 10_000)).toBeLessThan(200);
});

test("forward is to the left on a track whose kilometres fall", () => {
  const scale = scaleOf({ tracks: [track("1", 500, { kilometrage: "falling" })] });
  expect([scale.heading("1", "forward"), scale.heading("1", "backward")]).toEqual([-1, 1]);
});
