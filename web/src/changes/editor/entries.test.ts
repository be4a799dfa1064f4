import { expect, test } from "vitest";
import { type Entry, selectorOf } from "./entries";

const entry = (value: string | null, more: Partial<Entry> = {}) =>
  ({ applicability: "Y", value, in_words: value, set: null, attributes: {}, ...more }) as Entry;

test("an entry is numbered only if its value does not tell it from the others", () => {
  const all = [entry("1"), entry("2"), entry("1"), entry(null, { applicability: "NYA" })];
  expect(all.map((each) => selectorOf("set", each, all, true))).toEqual([
    { old_value: "1", entry_number: 1 },
    { old_value: "2" },
    { old_value: "1", entry_number: 3 },
    { entry_number: 4 },
  ]);
});

test("a single value that is stated twice is set as one, and its copy is removed alone", () => {
  const [first, copy] = [entry("100", { set: "null" }), entry("100")];
  expect(selectorOf("set", first, [first, copy], false)).toEqual({});
  expect(selectorOf("remove", copy, [first, copy], false)).toEqual({ old_value: "100", entry_number: 2 });
});
