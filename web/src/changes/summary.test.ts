import { expect, test } from "vitest";
import { formatChanges } from "./summary";

test("changes are counted for points and then sections, without the zeros", () => {
  const summary = { sections: { withdrawn: 1200, changed: 1 }, operational_points: { added: 2, changed: 0 } };
  expect(formatChanges(summary)).toBe("2 points added, 1 section changed, 1,200 sections withdrawn");
});

test("an empty summary says that nothing changed", () => {
  expect(formatChanges()).toBe("No point or section changed");
});
