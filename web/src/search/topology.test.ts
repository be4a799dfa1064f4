import { expect, test } from "vitest";
import { describeHit, hitLink, type TopologyHit } from "./topology";

const hit = (fields: Partial<TopologyHit>) => ({ dataset: "LU", ...fields }) as TopologyHit;

test("an element links to its own page, whatever its ID holds", () => {
  expect(hitLink(hit({ kind: "switch", id: "https://x.org/a#1" }), { on: "2027-01-01" })).toBe(
    "/topology/switch?id=https%3A%2F%2Fx.org%2Fa%231&dataset=LU&on=2027-01-01",
  );
});

test("a signal on a track is shown with its section, and opens that page at the signal", () => {
  const signal = hit({ kind: "section_signal", id: "N1", holder_id: "2", line: "1", start: "A", end: "B" });
  expect(describeHit(signal)).toBe("Section signal on track 2, A to B");
  expect(hitLink(signal)).toBe("/section?line=1&start=A&end=B&dataset=LU&part=section_signal%3AN1");
});
