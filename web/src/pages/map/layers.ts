/** The network on the map: cased lines, station dots, names, the highlights and the drawn area. */

import type {
  ExpressionSpecification as Expression,
  GeoJSONSource,
  LayerSpecification,
  VectorTileSource,
} from "maplibre-gl";
import { type MapLibre, removeSource } from "../../map/BaseMap";
import { FONT, LAND, WITHOUT_TRACKS } from "../../map/style";
import { TRACK_LINES, TRACK_SYMBOLS } from "./tracks/layers";
import { addSymbols } from "./tracks/symbols";
import type { LonLat } from "./view";

const INK = "#14202e";
const ACCENT = "#1b57c9";
const sections = { type: "line", source: "network", "source-layer": "sections" } as const;
const points = { source: "network", "source-layer": "points" } as const;
const rounded = { "line-cap": "round", "line-join": "round" } as const;
const colour: Expression = ["coalesce", ["get", "colour"], "#9aa5b3"];
const absent: Expression = ["in", ["get", "state"], ["literal", ["not_yet_available", "missing"]]];
const major: Expression = [">=", ["get", "importance"], 28];

function width(more = 0): Expression {
  return ["interpolate", ["linear"], ["zoom"], 3, 0.9 + more / 3, 6, 2.3 + more, 9, 3.4 + more, 14, 6 + more];
}

function radius(more = 0): Expression {
  const sized = (small: number, large: number): Expression => [
    "case",
    ["any", major, ["has", "colour"]],
    large + more,
    small + more,
  ];
  return ["interpolate", ["linear"], ["zoom"], 4, sized(0.8, 1.8), 7, sized(2, 3.4), 12, sized(4, 6)];
}

function highlights(name: "hovered" | "selected", opacity: number): LayerSpecification[] {
  const own = (kind: string) => ({ source: name, filter: ["==", ["geometry-type"], kind] as Expression });
  return [
    {
      id: `${name}-section`,
      type: "line",
      ...(name === "hovered" ? own("LineString") : { ...sections, filter: false }),
      layout: rounded,
      paint: { "line-color": ACCENT, "line-opacity": opacity, "line-width": width(11) },
    },
    {
      id: `${name}-point`,
      type: "circle",
      ...(name === "hovered" ? own("Point") : { ...points, filter: false }),
      paint: { "circle-color": ACCENT, "circle-opacity": opacity, "circle-radius": radius(8) },
    },
  ];
}

const TRACK_HIGHLIGHTS: LayerSpecification[] = [
  ...["tracks", "linear_elements"].map(
    (layer): LayerSpecification => ({
      id: `selected-${layer}`,
      ...sections,
      "source-layer": layer,
      filter: false,
      layout: rounded,
      paint: { "line-color": ACCENT, "line-opacity": 0.35, "line-width": 13 },
    }),
  ),
  {
    id: "selected-installations",
    type: "circle",
    ...points,
    "source-layer": "installations",
    filter: false,
    paint: { "circle-color": ACCENT, "circle-opacity": 0.35, "circle-radius": 14 },
  },
];

const LINES: LayerSpecification[] = [
  ...highlights("hovered", 0.2),
  ...highlights("selected", 0.45),
  {
    id: "casing",
    ...sections,
    filter: WITHOUT_TRACKS,
    layout: rounded,
    paint: { "line-color": "#fff", "line-width": width(2.4) },
  },
  {
    id: "unknown-sections",
    ...sections,
    filter: ["all", absent, WITHOUT_TRACKS],
    paint: { "line-color": colour, "line-width": width(-0.3), "line-dasharray": [2.5, 1] },
  },
  {
    id: "sections",
    ...sections,
    filter: ["all", ["!", absent], WITHOUT_TRACKS],
    layout: rounded,
    paint: { "line-color": colour, "line-width": width() },
  },
];

const POINTS: LayerSpecification[] = [
  {
    id: "points",
    type: "circle",
    ...points,
    paint: {
      "circle-radius": radius(),
      "circle-color": ["coalesce", ["get", "colour"], "#fff"],
      "circle-stroke-color": ["case", ["has", "colour"], "#fff", INK],
      "circle-stroke-width": ["interpolate", ["linear"], ["zoom"], 4, 0.5, 8, 1.1, 12, 1.6],
    },
  },
  {
    id: "line-names",
    ...sections,
    type: "symbol",
    minzoom: 10,
    filter: WITHOUT_TRACKS,
    layout: {
      "symbol-placement": "line-center",
      "text-field": ["get", "line"],
      "text-font": FONT,
      "text-size": 10,
      "text-offset": [0, -1.1],
      "text-padding": 30,
    },
    paint: { "text-color": "#556377", "text-halo-color": LAND, "text-halo-width": 1.2 },
  },
  {
    id: "names",
    type: "symbol",
    ...points,
    minzoom: 4.5,
    layout: {
      "text-field": ["get", "name"],
      "text-font": FONT,
      "text-size": ["case", major, 12.5, 11],
      "text-variable-anchor": ["bottom-left", "top-left", "bottom-right", "top-right"],
      "text-radial-offset": 0.55,
      "text-justify": "auto",
      "text-padding": 3,
      "symbol-sort-key": ["-", ["get", "importance"]],
    },
    paint: { "text-color": INK, "text-halo-color": "#fff", "text-halo-width": 1.5 },
  },
];

/** Draws the network, or changes its tiles. Only a network with tracks has finer tiles than those of zoom 12. */
export function showNetwork(map: MapLibre, tiles: string, hasTracks: boolean): void {
  if (map.getSource("network") && hasTracks === !!map.getLayer("tracks")) {
    map.getSource<VectorTileSource>("network")?.setTiles([tiles]);
    return;
  }
  for (const name of ["network", "area", "hovered"]) removeSource(map, name);
  map.addSource("network", { type: "vector", tiles: [tiles], maxzoom: hasTracks ? 16 : 12 });
  for (const name of ["area", "hovered"])
    map.addSource(name, { type: "geojson", data: { type: "FeatureCollection", features: [] } });
  if (hasTracks) addSymbols(map);
  const layers = hasTracks
    ? [...TRACK_HIGHLIGHTS, ...LINES, ...TRACK_LINES, ...TRACK_SYMBOLS, ...POINTS]
    : [...LINES, ...POINTS];
  for (const layer of layers) map.addLayer(layer);
  map.addLayer({
    id: "area",
    type: "fill",
    source: "area",
    paint: { "fill-color": ACCENT, "fill-opacity": 0.08 },
  });
  map.addLayer({
    id: "area-edge",
    type: "line",
    source: "area",
    paint: { "line-color": ACCENT, "line-width": 2 },
  });
  map.addLayer({ id: "area-corners", type: "circle", source: "area", paint: { "circle-color": ACCENT } });
}

export function showArea(map: MapLibre, corners: LonLat[]): void {
  const ring = [...corners, ...corners.slice(0, 1)];
  map
    .getSource<GeoJSONSource>("area")
    ?.setData(
      corners.length > 2
        ? { type: "Polygon", coordinates: [ring] }
        : { type: "LineString", coordinates: ring },
    );
}
