import { expect, test } from "vitest";
import { offeredPeriod, type Viewpoint } from "./period";

function days(viewpoint: Viewpoint, ...announced: string[]) {
  const { from, until } = offeredPeriod(viewpoint, announced, "2027-01-15");
  return [from, until];
}

test("today's value is edited for all days, up to the one that is announced", () => {
  expect(days({})).toEqual([undefined, undefined]);
  expect(days({ on: "2027-01-15" }, "2027-05-01", "2027-03-01")).toEqual([undefined, "2027-02-28"]);
});

test("an edit on a future or a past day leaves today alone", () => {
  expect(days({ on: "2027-03-10" })).toEqual(["2027-03-10", undefined]);
  expect(days({ on: "2027-03-10" }, "2027-04-01")).toEqual(["2027-03-10", "2027-03-31"]);
  expect(days({ on: "2026-06-01" }, "2027-03-01")).toEqual(["2026-06-01", "2027-01-14"]);
  expect(days({ on: "2026-06-01" }, "2026-07-01")).toEqual(["2026-06-01", "2026-06-30"]);
});

test("a lapsed element has no value today, so it is corrected as a whole", () => {
  expect(days({ on: "2024-06-01", lastDay: "2024-12-31" })).toEqual([undefined, undefined]);
});
