/** Restrictions on the map: a band along what each covers, and a sign that can be clicked. */

import type { ExpressionSpecification as Expression } from "maplibre-gl";
import { type MapLibre, removeSource } from "../../../map/BaseMap";
import { FONT } from "../../../map/style";
import type { Restriction } from "../../../restrictions/requests";
import { describeTracks, STATES, speedOf } from "../../../restrictions/wording";

const [CLOSED, SLOW] = ["#b3261e", "#a85a00"];

const source = "restrictions";
const colour: Expression = ["case", ["==", ["get", "speed"], 0], CLOSED, SLOW];
const inForce = (yes: string | number | Expression, no: string | number | Expression): Expression => [
  "case",
  ["get", "in_force"],
  yes,
  no,
];

export function middleOf(coordinates: number[][]): [number, number] {
  const mean = (axis: number) =>
    coordinates.reduce((sum, each) => sum + (each[axis] ?? 0), 0) / coordinates.length;
  return [mean(0), mean(1)];
}

function featuresOf(restriction: Restriction): GeoJSON.Feature[] {
  const { dataset, speed_kmh: speed, state } = restriction;
  const places = restriction.places.filter(({ coordinates }) => coordinates.length);
  return places.flatMap(({ identity: [id, start, end], name, coordinates }, index) => {
    const element =
      start === undefined ? { layer: "points", id } : { layer: "sections", line: id, start, end };
    const words = `${speedOf(restriction)}, ${describeTracks(restriction)}, ${STATES[state].toLowerCase()}`;
    const properties = { ...element, dataset, name, class: words, speed, in_force: state === "in_force" };
    const geometries: GeoJSON.Geometry[] =
      coordinates.length > 1 ? [{ type: "LineString", coordinates }] : [];
    if (index === places.length >> 1) geometries.push({ type: "Point", coordinates: middleOf(coordinates) });
    return geometries.map((geometry) => ({ type: "Feature" as const, geometry, properties }));
  });
}

export function showRestrictions(map: MapLibre, restrictions: Restriction[]): void {
  removeSource(map, source);
  if (!restrictions.length) return;
  // What is in force is drawn over what is to come, and a closure over a lower speed.
  const rank = (each: Restriction) => (each.state === "in_force" ? 1000 : 0) - each.speed_kmh;
  const features = restrictions.toSorted((one, other) => rank(one) - rank(other)).flatMap(featuresOf);
  map.addSource(source, { type: "geojson", data: { type: "FeatureCollection", features } });
  const signs = { source, filter: ["==", ["geometry-type"], "Point"] as Expression };
  map.addLayer(
    {
      id: "restriction-bands",
      type: "line",
      source,
      paint: {
        "line-color": colour,
        "line-opacity": inForce(0.7, 0.3),
        "line-width": ["interpolate", ["linear"], ["zoom"], 4, 5, 12, 18],
      },
    },
    "casing",
  );
  map.addLayer({
    id: "restriction-signs",
    type: "circle",
    ...signs,
    paint: {
      "circle-radius": ["interpolate", ["linear"], ["zoom"], 4, 4, 7, 11],
      "circle-color": inForce(colour, "#fff"),
      "circle-stroke-color": inForce("#fff", colour),
      "circle-stroke-width": 2,
    },
  });
  map.addLayer({
    id: "restriction-speeds",
    type: "symbol",
    ...signs,
    minzoom: 6.5,
    layout: {
      "text-field": ["case", ["==", ["get", "speed"], 0], "X", ["to-string", ["get", "speed"]]],
      "text-font": FONT,
      "text-size": 11,
      "symbol-sort-key": ["+", inForce(0, 1000), ["get", "speed"]],
    },
    paint: { "text-color": inForce("#fff", colour) },
  });
}
