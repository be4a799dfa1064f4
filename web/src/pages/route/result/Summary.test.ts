import { expect, test } from "vitest";
import { summariseChecks } from "./Summary";

const row = (number: number, rest = {}) => ({
  number,
  register_outcome: "compatible",
  stretches: [],
  ...rest,
});
const summary = (...rows: object[]) => summariseChecks({ counts: {}, rows } as never);

test("the banner says which checks rest on an assessment or a presumption", () => {
  expect(summary(row(1), row(2))).toBe("All 2 checks are met or do not apply.");
  const assessed = { register_outcome: "unknown", stretches: [{}, { assessment: "id" }] };
  expect(summary(row(1, assessed), row(2, assessed), row(3, { presumption: "id" }))).toBe(
    "None of the 3 checks is open or fails. You have assessed checks 1, 2 yourself. " +
      "Without that, the register finds: unknown. Conformity is presumed in check 3.",
  );
});
