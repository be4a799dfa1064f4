/** Land, borders and country names, from Natural Earth as world-atlas packs it. */

import type { Feature, FeatureCollection, MultiPolygon, Polygon, Position } from "geojson";
import { feature } from "topojson-client";
import atlasUrl from "world-atlas/countries-50m.json?url";

type Topology = Parameters<typeof feature>[0];
type Country = Feature<Polygon | MultiPolygon, { name: string }>;

/** Label positions for the countries whose centroid is not where a reader looks for the name. */
const LABEL_AT: Record<string, Position> = { Russia: [38, 57], Norway: [9, 61.3], Croatia: [16.4, 45.7] };

/** Makes longitudes continuous across the 180th meridian, where a ring would draw a band across the map. */
function unwrapAntimeridian(ring: Position[]): Position[] {
  let last = ring[0]?.[0] ?? 0;
  const line = ring.map(([longitude = 0, latitude = 0]) => {
    last = longitude + 360 * Math.round((last - longitude) / 360);
    return [last, latitude] as const;
  });
  const shift = line.some(([longitude]) => longitude < -181) ? 360 : 0;
  return line.map(([longitude, latitude]) => [longitude + shift, latitude]);
}

function areaAndCentroid(ring: Position[]): { area: number; middle: Position } {
  let [twice, east, north] = [0, 0, 0];
  ring.forEach(([x = 0, y = 0], index) => {
    const [nextX = 0, nextY = 0] = ring[(index + 1) % ring.length] ?? [];
    const cross = x * nextY - nextX * y;
    twice += cross;
    east += (x + nextX) * cross;
    north += (y + nextY) * cross;
  });
  return { area: Math.abs(twice / 2), middle: [east / (3 * twice), north / (3 * twice)] };
}

function countryFeatures({ geometry, properties }: Country): Feature[] {
  const given = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
  const coordinates = given.map((polygon) => polygon.map(unwrapAntimeridian));
  const mainland = coordinates
    .map(([shore = []]) => areaAndCentroid(shore))
    .reduce((largest, next) => (next.area > largest.area ? next : largest));
  return [
    { type: "Feature", properties: {}, geometry: { type: "MultiPolygon", coordinates } },
    {
      type: "Feature",
      properties: { name: properties.name, area: mainland.area },
      geometry: { type: "Point", coordinates: LABEL_AT[properties.name] ?? mainland.middle },
    },
  ];
}

export async function loadOutline(): Promise<FeatureCollection> {
  const atlas: Topology = await (await fetch(atlasUrl)).json();
  const { features } = feature(atlas, "countries") as unknown as { features: Country[] };
  return {
    type: "FeatureCollection",
    features: features.filter(({ properties }) => properties.name !== "Antarctica").flatMap(countryFeatures),
  };
}
