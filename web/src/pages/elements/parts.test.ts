import { expect, test } from "vitest";
import { part, partial } from "../../testing/builders";
import { type Detail, partLink, partsOf } from "./parts";

const station = partial<Detail>({
  parts: [
    part({ kind: "point_track", id: "10" }),
    part({ kind: "point_track", id: "2 ", parts: [part({ kind: "platform", id: "A" })] }),
  ],
});
const parts = partsOf(station, { point: "P" });

test("nested parts are listed flat, with track 2 before track 10", () => {
  expect(parts.map(({ label }) => label)).toEqual(["Platform A", "Track 2", "Track 10", "Value"]);
});

test("a part is shown without its ID's padding, but edited with it", () => {
  expect(parts[0]).toMatchObject({ place: "on track 2", target: { point: "P", track: "2 ", platform: "A" } });
});

test("the element itself is a part, of the kind that its target names", () => {
  const section = { line: "7", start: "A", end: "B" };
  expect(parts.at(-1)?.kind).toBe("operational_point");
  expect(partsOf(partial<Detail>({ parts: [] }), { section })).toMatchObject([{ kind: "section" }]);
});

test("a link opens an element's page at one part", () => {
  expect(partLink("/point?id=P", "siding", " 3&4 ")).toBe("/point?id=P&part=siding%3A3%264");
});
