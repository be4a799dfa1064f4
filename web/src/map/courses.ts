/** The lines that a route's legs take on the map. */

import type { Schemas } from "../api/client";

export const placeOf = ({ longitude, latitude }: Schemas["RoutePoint"]) =>
  longitude === null || latitude === null ? [] : [[longitude, latitude]];

/**
 * One line for each leg: along the track where its course is known, and from point to point elsewhere. Two legs
 * share the way through the point between them. A leg from a point with no position goes on from the last one.
 */
export function legLines({ legs, path }: Pick<Schemas["Itinerary"], "legs" | "path">): number[][][] {
  const courseOf = (range?: readonly number[] | null) =>
    (range && path?.geometry?.coordinates.slice(range[0], (range[1] ?? 0) + 1)) ?? [];
  const halves = (index: number) => {
    const course = courseOf(path?.points[index]?.geometry_range);
    const middle = index === 0 ? 0 : index === legs.length ? course.length : Math.floor(course.length / 2);
    return { arriving: course.slice(0, middle + 1), leaving: course.slice(middle) };
  };
  let last: number[][] = [];
  return legs.map((leg, index) => {
    const [{ leaving }, { arriving }] = [halves(index), halves(index + 1)];
    const course = courseOf(path?.legs[index]?.geometry_range);
    const start = last.length || leaving.length || course.length ? last.slice(-1) : placeOf(leg.from);
    const end = arriving.length || course.length ? arriving : placeOf(leg.to);
    last = [...start, ...leaving, ...course, ...end].filter(
      (place, at, all) => String(place) !== String(all[at - 1]),
    );
    return last;
  });
}
