import { expect, test } from "vitest";
import { joint, track } from "../../../../testing/builders";
import type { Layout } from "../../model";
import { chainsOf } from "./chains";

const chains = (layout: Layout) =>
  chainsOf(layout).map(({ length, members }) => [
    length,
    members.map(({ track, start, sign }) => [track.id, start, sign]),
  ]);
const [a, b, c] = [track("a", 100), track("b", 200), track("c", 400)];

test("tracks without joints are chains of their own, the longest first", () => {
  expect(chainsOf({ tracks: [a, c, b] }).map(({ length }) => length)).toEqual([400, 200, 100]);
});

test("a chain grows both ways from whichever track is listed first", () => {
  const joints = [joint("a end", "b start"), joint("b end", "c start")];
  expect(chains({ tracks: [b, c, a], joints })).toEqual([
    [
      700,
      [
        ["a", 0, 1],
        ["b", 100, 1],
        ["c", 300, 1],
      ],
    ],
  ]);
});

test("a track joined end to end is measured against the chain", () => {
  const joints = [joint("a end", "b end"), joint("b start", "c start")];
  expect(chains({ tracks: [a, b, c], joints })).toEqual([
    [
      700,
      [
        ["a", 0, 1],
        ["b", 300, -1],
        ["c", 300, 1],
      ],
    ],
  ]);
});

test("a ring is cut open, with each track in it once", () => {
  const found = chainsOf({ tracks: [a, b], joints: [joint("a end", "b start"), joint("b end", "a start")] });
  expect(found.map(({ length, members }) => [length, members.length])).toEqual([[300, 2]]);
});
