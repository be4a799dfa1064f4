/** The track-level network on the map: linear elements, the tracks on them, and installations. */

import type { ExpressionSpecification as Expression, LayerSpecification } from "maplibre-gl";
import { FONT, TRACK_ZOOM } from "../../../map/style";
import { BANDS, BARE_TRACK, SYMBOLS, UNCOLOURED } from "./symbols";

export const INSTALLATION_ZOOM = 14;

const from = (layer: string) => ({ source: "network", "source-layer": layer, minzoom: TRACK_ZOOM });
const rounded = { "line-cap": "round", "line-join": "round" } as const;
const kind: Expression = ["get", "kind"];
const isLine: Expression = ["in", ["geometry-type"], ["literal", ["LineString", "MultiLineString"]]];
const absent: Expression = ["in", ["get", "state"], ["literal", ["not_yet_available", "missing"]]];
const colour: Expression = ["coalesce", ["get", "colour"], UNCOLOURED];
const halo = { "text-halo-color": "#fff", "text-halo-width": 1.5 };

function width(more = 0): Expression {
  const sized = (full: number): Expression => [
    "case",
    ["==", kind, "siding"],
    full * 0.6 + more,
    full + more,
  ];
  return ["interpolate", ["linear"], ["zoom"], 12, sized(3), 15, sized(2.6), 18, sized(5)];
}

export const TRACK_LINES: LayerSpecification[] = [
  {
    id: "bands",
    type: "line",
    ...from("installations"),
    filter: isLine,
    paint: {
      "line-color": [
        "match",
        kind,
        "platform",
        BANDS.platform.colour,
        "bridge",
        BANDS.bridge.colour,
        BANDS.tunnel.colour,
      ],
      "line-opacity": 0.55,
      "line-width": width(7),
    },
  },
  {
    id: "linear-elements",
    type: "line",
    ...from("linear_elements"),
    layout: rounded,
    paint: { "line-color": BARE_TRACK, "line-width": 1.3 },
  },
  {
    id: "track-casing",
    type: "line",
    ...from("tracks"),
    layout: rounded,
    paint: { "line-color": "#fff", "line-width": width(1.6) },
  },
  {
    id: "unknown-tracks",
    type: "line",
    ...from("tracks"),
    filter: absent,
    paint: { "line-color": colour, "line-width": width(), "line-dasharray": [2.5, 1] },
  },
  {
    id: "tracks",
    type: "line",
    ...from("tracks"),
    filter: ["!", absent],
    layout: rounded,
    paint: { "line-color": colour, "line-width": width() },
  },
];

export const TRACK_SYMBOLS: LayerSpecification[] = [
  {
    id: "track-names",
    type: "symbol",
    ...from("tracks"),
    minzoom: 15.5,
    layout: { "symbol-placement": "line", "text-field": ["get", "name"], "text-font": FONT, "text-size": 11 },
    paint: { "text-color": "#14202e", ...halo },
  },
  {
    id: "installations",
    type: "symbol",
    ...from("installations"),
    filter: ["all", ["!", isLine], ["in", kind, ["literal", Object.keys(SYMBOLS)]]],
    layout: {
      "icon-image": [
        "case",
        ["has", "direction"],
        "signal-both",
        ["all", ["==", kind, "signal"], ["!", ["has", "bearing"]]],
        "signal-unknown",
        kind,
      ],
      "icon-rotate": ["coalesce", ["get", "bearing"], 0],
      "icon-size": ["interpolate", ["linear"], ["zoom"], INSTALLATION_ZOOM, 0.7, 17, 1.1],
      "icon-allow-overlap": true,
      "icon-ignore-placement": true,
      "text-field": ["step", ["zoom"], "", 15, ["get", "name"]],
      "text-font": FONT,
      "text-size": 10.5,
      "text-variable-anchor": ["bottom", "top"],
      "text-radial-offset": 0.9,
      "text-optional": true,
    },
    paint: { "text-color": "#3d4a5c", ...halo },
  },
];
