import { expect, test } from "vitest";
import { track } from "../../../../testing/builders";
import { kmAt, metresAt, runsOf } from "./kilometrage";

test("a track without jumps is one run, rising from zero unless it says otherwise", () => {
  const line = track("1", 500);
  expect(runsOf({ tracks: [line] }, line)).toEqual([{ from: 0, to: 500, km: 0, sign: 1 }]);
});

test("a track's own jumps split it in order, and a change of direction lasts", () => {
  const line = track("1", 3000, { start_km: 10 });
  const kilometrage_jumps = [
    { id: "b", track: "1", at_m: 2000, km_after: 30 },
    { id: "other", track: "2", at_m: 500, km_after: 99 },
    { id: "a", track: "1", at_m: 1000, km_after: 50, kilometrage: "falling" as const },
  ];
  expect(runsOf({ tracks: [line], kilometrage_jumps }, line)).toEqual([
    { from: 0, to: 1000, km: 10, sign: 1 },
    { from: 1000, to: 2000, km: 50, sign: -1 },
    { from: 2000, to: 3000, km: 30, sign: -1 },
  ]);
});

test("metres and kilometres convert both ways on a falling run", () => {
  const run = { from: 1000, to: 2000, km: 50, sign: -1 };
  expect(kmAt(run, 1250)).toBe(49.75);
  expect(metresAt(run, 49.75)).toBe(1250);
});
