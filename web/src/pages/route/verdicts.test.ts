import { expect, test } from "vitest";
import type { Schemas } from "../../api/client";
import { partial } from "../../testing/builders";
import { type Check, formatStretch, humaniseFieldNames, verdictsOfLegs } from "./verdicts";

type Stretch = Schemas["StretchResult"];

const LEGS = [10, 20, 30].map((cumulative_km) => partial<Schemas["Leg"]>({ cumulative_km }));

const verdictsWith = (...stretches: Partial<Stretch>[]) =>
  verdictsOfLegs(LEGS, partial<Check>({ rows: [{ stretches }] }));

test("without a train every leg is unchecked", () => {
  expect(verdictsOfLegs(LEGS)).toEqual(["unchecked", "unchecked", "unchecked"]);
});

test("a problem on a section does not spill onto its neighbours", () => {
  const verdicts = verdictsWith({ where: "sections", from_km: 10, to_km: 20, outcome: "incompatible" });
  expect(verdicts).toEqual(["compatible", "incompatible", "compatible"]);
});

test("a problem in a point marks both legs that meet there", () => {
  const verdicts = verdictsWith({ where: "points", from_km: 10, to_km: 10, outcome: "restricted" });
  expect(verdicts).toEqual(["restricted", "restricted", "compatible"]);
});

test("each leg takes the worst outcome on it", () => {
  const verdicts = verdictsWith(
    { where: "sections", from_km: 0, to_km: 30, outcome: "restricted" },
    { where: "sections", from_km: 10, to_km: 30, outcome: "unknown" },
    { where: "sections", from_km: 20, to_km: 30, outcome: "incompatible" },
  );
  expect(verdicts).toEqual(["restricted", "unknown", "incompatible"]);
});

test("a stretch is named by its ends, or by its one point", () => {
  const stretch = partial<Stretch>({
    from_id: "A",
    from_name: "Aa",
    from_km: 1.26,
    to_id: "B",
    to_name: "Bb",
    to_km: 9,
  });
  expect(formatStretch({ ...stretch, where: "sections" })).toBe("Aa to Bb, km 1.3–9");
  expect(formatStretch({ ...stretch, where: "points" })).toBe("In the points from Aa to Bb, km 1.3–9");
  expect(formatStretch({ ...stretch, to_id: "A" })).toBe("At Aa, km 1.3");
});

test("a vehicle's fields are spelled out with their units, and other names are left alone", () => {
  expect(humaniseFieldNames("max_speed_kmh: 160")).toBe("max speed (km/h): 160");
  expect(humaniseFieldNames("axle_load_t is not given")).toBe("axle load (t) is not given");
  expect(humaniseFieldNames("see docs/brake_table: 3, or my_train")).toBe(
    "see docs/brake_table: 3, or my_train",
  );
});
