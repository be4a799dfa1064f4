import { expect, test } from "vitest";
import { CATALOGUE, GAUGE, SPEED } from "../testing/builders";
import { codeLabel, findParameter, matcher } from "./catalogue";

test.for(["1.1.1.1.2.5", "IPP_MaxSpeed", "maximumPermittedSpeed"])("a parameter is found as %s", (name) => {
  expect(findParameter(CATALOGUE, name)).toBe(SPEED);
});

test("no parameter is found by an unknown name, or before the catalogue has loaded", () => {
  expect(findParameter(CATALOGUE, "1.1")).toBeUndefined();
  expect(findParameter(undefined, SPEED.number)).toBeUndefined();
});

test("a code is shown by its label, or as it is if it has none", () => {
  expect([codeLabel(GAUGE, "70"), codeLabel(GAUGE, "99")]).toEqual(["1668", "99"]);
});

test("a text matches if it holds every typed word, whatever the order, case and accents", () => {
  expect(matcher(" HBF  zurich")("Zürich Hbf")).toBe(true);
  expect(matcher("Genève")("geneve")).toBe(true);
  expect(matcher("zurich nord")("Zürich Hbf")).toBe(false);
  expect(matcher(" ")("anything")).toBe(true);
});
