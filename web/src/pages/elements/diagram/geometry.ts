/** Cuts and measures the lines of a track diagram. */

import type { Schemas } from "../../../api/client";

export type Diagram = Schemas["TrackDiagram"];
export type Pixel = readonly [number, number];
type Vertex = readonly [number, number, number];
export type Stretch = Schemas["DiagramStretch"];

export const pathOf = (line: readonly (readonly number[])[]) =>
  line.map(([x, y], index) => `${index ? "L" : "M"}${x} ${y}`).join("");

/** The first and last offset that an element's line shows. */
export const rangeOf = (line: readonly Vertex[]): Pixel => [line[0]?.[2] ?? 0, line.at(-1)?.[2] ?? 0];

export function pixelAt(line: readonly Vertex[], offset: number): Pixel {
  const next = line.findIndex(([, , metres]) => metres >= offset);
  const [x, y, metres] = line.at(next) ?? [0, 0, 0];
  const before = next > 0 && metres > offset ? line[next - 1] : undefined;
  if (!before) return [x, y];
  const share = (offset - before[2]) / (metres - before[2]);
  return [before[0] + (x - before[0]) * share, before[1] + (y - before[1]) * share];
}

/** The part of an element's line between two offsets, in their order. Empty if the diagram does not show it. */
export function between(line: readonly Vertex[], from: number, to: number): Pixel[] {
  if (to < from) return between(line, to, from).reverse();
  const [first, last] = rangeOf(line);
  if (first < last && (to < first || from > last)) return [];
  const inner = line.filter(([, , metres]) => from <= metres && metres <= to).map(([x, y]): Pixel => [x, y]);
  const stops = (offset: number) => (line.some((each) => each[2] === offset) ? [] : [pixelAt(line, offset)]);
  return [...stops(Math.max(from, first)), ...inner, ...stops(Math.min(to, last))];
}

export function linesOf(diagram: Diagram, stretches: readonly Stretch[] = []): Pixel[][] {
  return stretches.map(({ element, from_m, to_m }) =>
    between(diagram.elements?.find(({ id }) => id === element)?.line ?? [], from_m, to_m),
  );
}

const CLEAR_OF_ENDS = 14;

/** The middle of each step of a line that is not level: where it may cross another line without joining it. */
export function slopesOf(line: readonly (readonly number[])[]): Pixel[][] {
  return line.slice(1).flatMap(([x = 0, y = 0], index) => {
    const [fromX = 0, fromY = 0] = line[index] ?? [];
    if (y === fromY) return [];
    const margin = Math.min(CLEAR_OF_ENDS / Math.abs(y - fromY), 0.5);
    return [
      [margin, 1 - margin].map((share): Pixel => [fromX + (x - fromX) * share, fromY + (y - fromY) * share]),
    ];
  });
}

export interface Arrow {
  x: number;
  y: number;
  degrees: number;
}

/** Places arrows along a line, `spacing` apart. A shorter line gets one in its middle. */
export function arrowsAlong(line: readonly Pixel[], spacing: number): Arrow[] {
  const steps = line.slice(1).map(([x, y], index) => {
    const [fromX, fromY] = line[index] ?? [x, y];
    return { fromX, fromY, right: x - fromX, down: y - fromY, length: Math.hypot(x - fromX, y - fromY) };
  });
  const total = steps.reduce((sum, { length }) => sum + length, 0);
  const arrows: Arrow[] = [];
  let next = Math.min(spacing, total) / 2;
  for (const { fromX, fromY, right, down, length } of steps.filter((step) => step.length)) {
    for (; next <= length; next += spacing) {
      const [x, y] = [fromX + (right * next) / length, fromY + (down * next) / length];
      arrows.push({ x, y, degrees: (Math.atan2(down, right) * 180) / Math.PI });
    }
    next -= length;
  }
  return arrows;
}
