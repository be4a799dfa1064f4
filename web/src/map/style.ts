/** The MapLibre style of the base map: sea, land, borders and country names. */

import type { FeatureCollection } from "geojson";
import type { ExpressionSpecification, StyleSpecification } from "maplibre-gl";
import { type Query, withQuery } from "../api/client";

/** The font of labels. MapLibre uses the page's own, because the style has no `glyphs`. */
export const FONT = ["Inter Variable", "sans-serif"];
export const LAND = "#f6f5f1";

/** From this zoom, tiles have tracks. */
export const TRACK_ZOOM = 12;
/** Keeps a section's line, unless its tracks are drawn in its place. */
export const WITHOUT_TRACKS: ExpressionSpecification = [
  "any",
  ["<", ["zoom"], TRACK_ZOOM],
  ["!", ["has", "drawn_in"]],
];

export function tileUrl(query: Query): string {
  return location.origin + withQuery("/api/v1/tiles/{z}/{x}/{y}.mvt", query);
}

export function baseStyle(outline: FeatureCollection): StyleSpecification {
  return {
    version: 8,
    sources: { outline: { type: "geojson", data: outline, maxzoom: 8 } },
    layers: [
      { id: "sea", type: "background", paint: { "background-color": "#d3e1ec" } },
      { id: "land", type: "fill", source: "outline", paint: { "fill-color": LAND } },
      {
        id: "borders",
        type: "line",
        source: "outline",
        layout: { "line-join": "round" },
        paint: {
          "line-color": "#b9c2cc",
          "line-width": ["interpolate", ["linear"], ["zoom"], 3, 0.5, 8, 1.2],
          // The outline is only good to a few kilometres.
          "line-opacity": ["interpolate", ["linear"], ["zoom"], 8, 1, 11, 0.25],
        },
      },
      {
        id: "countries",
        type: "symbol",
        source: "outline",
        maxzoom: 8,
        filter: [">", ["coalesce", ["get", "area"], 0], ["step", ["zoom"], 25, 4, 3, 6, 0.2]],
        layout: {
          "text-field": ["get", "name"],
          "text-font": FONT,
          "text-size": ["interpolate", ["linear"], ["zoom"], 3, 9, 7, 14],
          "text-transform": "uppercase",
          "text-letter-spacing": 0.14,
          "text-max-width": 7,
        },
        paint: { "text-color": "#8a94a1", "text-halo-color": LAND, "text-halo-width": 1 },
      },
    ],
  };
}
