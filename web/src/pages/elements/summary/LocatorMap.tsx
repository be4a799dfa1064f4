import type { Feature, Geometry } from "geojson";
import type { TimeQuery } from "../../../app/location";
import { BaseMap, boundsOf, type MapLibre } from "../../../map/BaseMap";

const ACCENT = "#1b57c9";
/** In degrees: enough of the surroundings to see where the element lies. */
const MARGIN = 0.015;

function joined(places: number[][]): Geometry[] {
  const points = places.map((coordinates): Geometry => ({ type: "Point", coordinates }));
  return places.length > 1 ? [...points, { type: "LineString", coordinates: places }] : points;
}

function draw(map: MapLibre, shapes: Geometry[]): void {
  const features = shapes.map((geometry): Feature => ({ type: "Feature", properties: {}, geometry }));
  map.addSource("element", { type: "geojson", data: { type: "FeatureCollection", features } });
  map.addLayer({
    id: "element-line",
    type: "line",
    source: "element",
    paint: { "line-color": ACCENT, "line-width": 4 },
  });
  map.addLayer({
    id: "element-points",
    type: "circle",
    filter: ["==", ["geometry-type"], "Point"],
    source: "element",
    paint: {
      "circle-radius": 6,
      "circle-color": ACCENT,
      "circle-stroke-color": "#fff",
      "circle-stroke-width": 2,
    },
  });
}

/** A point, the two ends of a section, or a shape, on its dataset in grey: the whole register takes longer to draw. */
export default function LocatorMap({
  places,
  shape,
  network,
}: {
  places: number[][];
  shape?: Geometry | null;
  network: TimeQuery & { dataset: string[] };
}) {
  const around = places.flatMap(([x = 0, y = 0]) => [
    [x - MARGIN, Math.max(y - MARGIN, -85)],
    [x + MARGIN, Math.min(y + MARGIN, 85)],
  ]);
  return (
    <BaseMap
      label="Where it lies"
      bounds={boundsOf(around)}
      padding={16}
      network={network}
      embedded
      onReady={(map) => draw(map, shape ? [shape] : joined(places))}
    />
  );
}
