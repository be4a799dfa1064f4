import { expect, test } from "vitest";
import { CATALOGUE, GAUGE, ICE, parameter, SPEED } from "../../testing/builders";
import { buildCondition, describeCondition, operatorsFor } from "./conditions";

const STATES = ["is not applicable", "is not yet available", "is missing"];
const operators = (of: typeof SPEED) => operatorsFor(of).map(([operator]) => operator);

test("a number is compared by order first", () => {
  expect(operators(SPEED)).toEqual([">=", "<=", ">", "<", "=", "!=", ...STATES]);
  expect(operators(parameter({ type: "load_capability" }))).toEqual(operators(SPEED));
});

test("codes that stand for measures are compared by equality first, and also by order", () => {
  expect(operators(GAUGE)).toEqual(["=", "!=", ">=", "<=", ">", "<", ...STATES]);
});

test("other values have no order", () => {
  expect(operators(ICE)).toEqual(["=", "!=", ...STATES]);
  expect(operators(parameter({ codes: [{ code: "10", label: "25kV AC" }] }))).toEqual(["=", "!=", ...STATES]);
});

test("a condition is written as the API takes it", () => {
  expect(buildCondition("1.2", ">=", ["160"])).toBe("1.2>=160");
  expect(buildCondition("1.2", "=", ["30", "70"])).toBe("1.2 in (30,70)");
  expect(buildCondition("1.2", "!=", ["a,b", "c"])).toBe('1.2 not in ("a,b",c)');
  expect(buildCondition("1.2", "is missing", ["left over"])).toBe("1.2 is missing");
});

test.for<[string, string]>([
  ["1.1.1.1.2.5>=160", "Maximum permitted speed is at least 160 km/h"],
  ["IPP_MaxSpeed < 80", "Maximum permitted speed is less than 80 km/h"],
  ["1.1.1.1.2.8=y", "Severe climate is Yes"],
  ["1.1.1.1.4.1 in (30, 70)", "Nominal track gauge is one of 1435, 1668"],
  ['1.1.1.1.4.1 not in ("a,b",30)', "Nominal track gauge is none of a,b, 1435"],
  ["1.1.1.1.4.1 is missing", "Nominal track gauge is missing"],
  ["9.9=1", "9.9=1"],
  ["???", "???"],
])("%s reads as %s", ([condition, sentence]) => {
  expect(describeCondition(condition, CATALOGUE)).toBe(sentence);
});
