import { expect, test } from "vitest";
import { partial } from "../../../testing/builders";
import type { Derived, Layout } from "../model";
import { marksOf } from "./marks";

const marks = (layout: Partial<Layout>, derived = partial<Derived>({})) =>
  marksOf({ tracks: [], ...layout }, derived);
const PLACE = { id: "x", track: "1", at_m: 100, direction: "forward" } as const;

test("speed boards share a post if they stand at one place and face one way", () => {
  const posts = marks({
    speed_boards: [
      { ...PLACE, speed_kmh: 100 },
      { ...PLACE, kind: "ns", speed_kmh: 130 },
      { ...PLACE, kind: "profile_150", speed_kmh: 120 },
      { ...PLACE, direction: "backward", speed_kmh: 80 },
    ],
  });
  expect(posts.map(({ label }) => label)).toEqual(["100 | NS 130", "80"]);
});

test("a buffer stop faces the end of the track that it closes", () => {
  const stops = marks({ buffer_stops: [0, 400].map((at_m) => ({ id: "b", track: "1", at_m })) });
  expect(stops.map(({ direction }) => direction)).toEqual(["backward", "forward"]);
});

test("a signal without a symbol of its own is drawn as a main signal", () => {
  const signals = marks({
    signals: [
      { ...PLACE, kind: "distant" },
      { ...PLACE, kind: "entry" },
    ],
  });
  expect(signals.map(({ symbol }) => symbol)).toEqual(["distant", "main"]);
});

test("a danger point is drawn only if it lies some way behind its signal", () => {
  const danger_points = [0, 50].map((distance_m) => ({ place: PLACE, subject: "S1", distance_m }));
  expect(marks({}, partial<Derived>({ danger_points }))).toMatchObject([
    { title: "Danger point 50 m behind S1" },
  ]);
});
