import { expect, test } from "vitest";
import { CROSSOVER, PASSING_LOOP, track, turnout } from "../../../../testing/builders";
import type { Layout } from "../../model";
import { arrange, positionOf } from "./arrangement";

/** Where a track's chain begins and ends along the drawing, and its lane. */
function placeOf(layout: Layout, id: string) {
  const [chain] = arrange(layout).members.get(id) ?? [];
  return chain && { from: positionOf(chain, 0), to: positionOf(chain, chain.length), lane: chain.lane };
}

test("a loop lies beside the line, between its switches", () => {
  expect(placeOf(PASSING_LOOP, "main")).toEqual({ from: 0, to: 2000, lane: 0 });
  expect(placeOf(PASSING_LOOP, "loop")).toEqual({ from: 800, to: 1200, lane: 1 });
});

test("a loop that is longer than the line beside it still meets both switches", () => {
  const layout = { ...PASSING_LOOP, tracks: [track("main", 2000), track("loop", 800)] };
  expect(placeOf(layout, "loop")).toEqual({ from: 800, to: 1200, lane: 1 });
});

test("a siding runs the way that its switch faces", () => {
  const layout = {
    tracks: [track("main", 2000), track("s", 300)],
    switches: [turnout("main", 500, "backward", "s start")],
  };
  expect(placeOf(layout, "s")).toEqual({ from: 500, to: 200, lane: 1 });
});

test("sidings share a lane only if they are clear of each other", () => {
  const layout = {
    tracks: [track("main", 2000), track("a", 300), track("b", 200), track("c", 100)],
    switches: [
      turnout("main", 100, "forward", "a start"),
      turnout("main", 420, "forward", "b start"),
      turnout("main", 1500, "forward", "c start"),
    ],
  };
  expect(["a", "b", "c"].map((id) => placeOf(layout, id)?.lane)).toEqual([1, -1, 1]);
});

test("a crossover takes no lane, so the tracks that it joins are neighbours", () => {
  expect(placeOf(CROSSOVER, "down")).toEqual({ from: 0, to: 900, lane: 1 });
});

test("tracks that no switch joins are aligned by their kilometres, rising to the right", () => {
  const layout = {
    tracks: [track("a", 2000, { start_km: 10 }), track("b", 500, { start_km: 11.5, kilometrage: "falling" })],
  };
  expect(placeOf(layout, "b")).toEqual({ from: 1500, to: 1000, lane: 1 });
});

test("a track that shares no kilometre is drawn beyond the others", () => {
  const layout = { tracks: [track("a", 2000), track("b", 500, { start_km: 70 })] };
  expect(placeOf(layout, "b")).toEqual({ from: 2120, to: 2620, lane: 0 });
});
