/** Finds a route's way through a track diagram. */

import { between, type Diagram, type Pixel, pixelAt, rangeOf, type Stretch } from "./geometry";

type RouteStretch = Stretch & { dataset: string };
type Element = NonNullable<Diagram["elements"]>[number];

export interface Passage {
  /** Unbroken lines in running order. They break where the data has no move, and at a reversal. */
  runs: Pixel[][];
  reversals: Pixel[];
}

const TOLERANCE_M = 1;
const IRI = /^([a-z][a-z0-9+.-]*:\/\/|urn:|tag:)/i;

function elementOf(diagram: Diagram, { dataset, element }: Omit<RouteStretch, "from_m" | "to_m">) {
  return diagram.elements?.find(
    (each) => each.id === element && (each.dataset === dataset || IRI.test(element)),
  );
}

const isAtEnd = ({ line }: Element, offset: number, atOrigin: boolean) =>
  atOrigin ? offset <= rangeOf(line)[0] + TOLERANCE_M : offset >= rangeOf(line)[1] - TOLERANCE_M;

/** The line of the move from one place to another, if the diagram has one that trains may take. */
function moveBetween(diagram: Diagram, from: [Element, number], to: [Element, number]): Pixel[] | undefined {
  const is = ([element, offset]: [Element, number], end: { element: string; at_origin: boolean }) =>
    end.element === element.id && isAtEnd(element, offset, end.at_origin);
  for (const { a, b, navigability, line } of diagram.moves ?? []) {
    if (line.length && navigability !== "BA" && is(from, a) && is(to, b)) return line;
    if (line.length && navigability !== "AB" && is(from, b) && is(to, a)) return line.toReversed();
  }
}

export function passageOf(
  diagram: Diagram,
  stretches: readonly RouteStretch[],
  reversals: readonly { dataset?: string | null; element?: string | null; offset_m?: number | null }[],
): Passage {
  const runs: Pixel[][] = [];
  let last: [Element, number] | undefined;
  for (const stretch of merged(stretches)) {
    const element = elementOf(diagram, stretch);
    const line = element ? between(element.line, stretch.from_m, stretch.to_m) : [];
    const move = element && last && moveBetween(diagram, last, [element, stretch.from_m]);
    if (move) runs.at(-1)?.push(...move, ...line);
    else runs.push(line);
    last = element && line.length ? [element, stretch.to_m] : undefined;
  }
  return {
    runs: runs.filter((run) => run.length > 1),
    reversals: reversals.flatMap(({ dataset, element, offset_m }) => {
      const line = dataset && element ? elementOf(diagram, { dataset, element })?.line : undefined;
      const isShown = line && typeof offset_m === "number" && between(line, offset_m, offset_m).length;
      return isShown ? [pixelAt(line, offset_m)] : [];
    }),
  };
}

/** The lines of one of the point's tracks, with the moves between its stretches. */
export const wayOf = (diagram: Diagram, stretches: readonly Stretch[] = []) =>
  passageOf(
    diagram,
    stretches.map((stretch) => ({ ...stretch, dataset: diagram.dataset })),
    [],
  ).runs;

/** Joins the stretches that go on along one element, as a leg's and a point's do. */
function merged(stretches: readonly RouteStretch[]): RouteStretch[] {
  const joined: RouteStretch[] = [];
  for (const next of stretches) {
    const last = joined.at(-1);
    const goesOn =
      last?.element === next.element &&
      last.dataset === next.dataset &&
      Math.abs(last.to_m - next.from_m) <= TOLERANCE_M &&
      (last.to_m - last.from_m) * (next.to_m - next.from_m) >= 0;
    if (goesOn) last.to_m = next.to_m;
    else joined.push({ ...next });
  }
  return joined;
}
