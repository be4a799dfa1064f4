import { expect, test } from "vitest";
import { changesOf, overridesOf, same, withoutOverrides } from "./values";

const vehicle = {
  pantograph_heads: ["1450 mm"],
  by_supply: {
    "DC 3kV": { pantograph_heads: ["1950 mm"], contact_force_n: 90 },
    "DC 1.5kV": { pantograph_heads: ["1600 mm"], contact_force_n: null },
    "AC 25kV-50Hz": { pantograph_heads: ["1450 mm"] },
  },
};

test("not given differs from none, from zero and from no", () => {
  for (const value of [[], 0, false]) expect(same(null, value)).toBe(false);
  expect(same({ speed: 1, length: null }, { speed: 1 })).toBe(true);
});

test("only what was touched is a change", () => {
  const before = { name: "A", gauges: ["G1"], mass_t: 3, gsmr: null };
  expect(changesOf(before, { name: "A", gauges: [] })).toEqual({ gauges: [], mass_t: null });
});

test("the supplies with another value of their own override the general one", () => {
  expect(overridesOf(vehicle, "pantograph_heads").map(([supply]) => supply)).toEqual(["DC 3kV", "DC 1.5kV"]);
});

test("applying a value to every supply keeps their other values", () => {
  expect(withoutOverrides(vehicle, "pantograph_heads").by_supply).toEqual({
    "DC 3kV": { pantograph_heads: null, contact_force_n: 90 },
  });
});
