import type { Feature } from "geojson";
import type { TimeQuery } from "../../../app/location";
import { BaseMap, boundsOf, type MapLibre } from "../../../map/BaseMap";

const ACCENT = "#1b57c9";
/** In degrees: enough of the surroundings to see where the element lies. */
const MARGIN = 0.015;

function draw(map: MapLibre, places: number[][]): void {
  const features: Feature[] = places.map((coordinates) => ({
    type: "Feature",
    properties: {},
    geometry: { type: "Point", coordinates },
  }));
  if (places.length > 1) {
    features.push({ type: "Feature", properties: {}, geometry: { type: "LineString", coordinates: places } });
  }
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
    source: "element",
    paint: {
      "circle-radius": 6,
      "circle-color": ACCENT,
      "circle-stroke-color": "#fff",
      "circle-stroke-width": 2,
    },
  });
}

/** A point, or the two ends of a section, on its dataset in grey: the whole register takes longer to draw. */
export default function LocatorMap({
  places,
  network,
}: {
  places: number[][];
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
      onReady={(map) => draw(map, places)}
    />
  );
}
