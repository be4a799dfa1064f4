import { expect, test } from "vitest";
import { CATALOGUE, GAUGE, ICE, partial, SPEED } from "../../../testing/builders";
import type { LabelledPart } from "../parts";
import { type Display, type Entry, formatEntry, groupRows, rowsOf, stateOf } from "./rows";

const entry = (fields: Partial<Entry>) => partial<Entry>({ reading: null, ...fields });

const speed = entry({ number: SPEED.number, value: "160" });
const gauge = entry({ number: GAUGE.number, value: "30", in_words: "1435 mm" });
const foreign = entry({ number: null, id: "XX_Own", value: "x" });
const PARTS = [
  partial<LabelledPart>({ label: "Track 1", parameters: [foreign, gauge, speed], missing: [] }),
  partial<LabelledPart>({ label: "Track 2", parameters: [], missing: [SPEED.number, ICE.number] }),
];

const rows = (settings?: Partial<Display>) =>
  rowsOf(PARTS, {
    catalogue: CATALOGUE,
    language: "",
    hidden: [],
    filter: "",
    submitted: false,
    ...settings,
  });
const keys = (settings?: Partial<Display>) => rows(settings).map(({ key }) => key);

test("applicability decides an entry's state before its value does", () => {
  expect(stateOf(entry({ applicability: " n ", value: "160" }))).toBe("not_applicable");
  expect(stateOf(entry({ applicability: "NYA" }))).toBe("not_yet_available");
  expect(stateOf(entry({ applicability: "Y", value: " " }))).toBe("missing");
  expect(stateOf(entry({ reading: 0 }))).toBe("value");
});

test("an entry is shown in words if it has them, or else as submitted", () => {
  expect([gauge, speed, null].map(formatEntry)).toEqual(["1435 mm", "160", "Missing"]);
});

test("rows follow the order of the law, and unknown parameters come last", () => {
  expect(keys()).toEqual([SPEED.number, ICE.number, GAUGE.number, "XX_Own"]);
});

test("a cell tells a missing value from one that is not due", () => {
  expect(
    rows()
      .slice(0, 2)
      .map(({ cells }) => cells),
  ).toEqual([
    [[speed], [null]],
    [[], [null]],
  ]);
});

test("a row is hidden only if all its entries are", () => {
  expect(keys({ hidden: ["missing"] })).toEqual([SPEED.number, GAUGE.number, "XX_Own"]);
});

test("a name is translated where the catalogue has a translation", () => {
  expect(rows({ language: "de" }).slice(0, 2)).toMatchObject([
    { name: "Zulässige Höchstgeschwindigkeit", language: "de" },
    { name: "Severe climate", language: undefined },
  ]);
});

test.for(["hochstgeschw", "permitted", "1.1.1.1.2.5", "160"])("the filter %s finds the speed", (filter) => {
  expect(keys({ language: "de", filter })).toEqual([SPEED.number]);
});

test("a filter that names a part keeps every row", () => {
  expect(keys({ filter: "track 2" })).toHaveLength(4);
});

test("rows are grouped under the headings of the law", () => {
  const sizes = groupRows(rows()).map(([heading, members]) => [heading, members.length]);
  expect(sizes).toEqual([
    ["Performance", 2],
    ["Track", 1],
    ["Not in the catalogue", 1],
  ]);
});

test("net references and further properties are rows in words, and not unknown entries", () => {
  const stated = (name: string, in_words: string) => [{ key: name, name, in_words, reading: {}, links: [] }];
  const placed = partial<LabelledPart>({ label: "Track 3", parameters: [], missing: [] });
  placed.references = stated("Net reference", "lies on e1 at 5 m");
  placed.properties = stated("Label", "Voie 3 (fr)");
  const display = { catalogue: CATALOGUE, language: "", hidden: [], filter: "", submitted: false };
  expect(rowsOf([placed], display).map(({ group, cells }) => [group, cells.flat().map(formatEntry)])).toEqual(
    [
      ["Place on the track-level network", ["lies on e1 at 5 m"]],
      ["Further properties", ["Voie 3 (fr)"]],
    ],
  );
});
