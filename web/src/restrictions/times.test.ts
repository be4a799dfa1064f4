import { expect, test } from "vitest";
import { describeTimes, fromInput, instantsOf, toInput } from "./times";

test("a typed time comes back as it was typed, in either zone", () => {
  for (const zone of ["local", "UTC"] as const)
    expect(toInput(fromInput("2027-07-01T22:30", zone), zone)).toBe("2027-07-01T22:30");
  expect(fromInput("2027-07-01T22:30", "UTC")).toBe("2027-07-01T22:30:00.000Z");
  expect(fromInput("", "UTC")).toBe("");
});

test("whole days run from midnight to midnight in UTC", () => {
  const days = { valid_from: "2027-03-01", valid_until: "2027-03-31" };
  expect(instantsOf(days)).toEqual(["2027-03-01T00:00:00.000Z", "2027-04-01T00:00:00.000Z"]);
  expect(describeTimes(days)).toBe("From 1 Mar 2027, 00:00 UTC until 31 Mar 2027, 24:00 UTC");
});
