/** The verdicts on the map. Each has a width and a pattern of its own, so that colour is not needed. */

import type { ExpressionSpecification as Expression, FilterSpecification } from "maplibre-gl";
import { type MapLibre, removeSource } from "../../map/BaseMap";
import { FONT, LAND } from "../../map/style";
import { VERDICTS } from "../route/verdicts";
import { AREA_VERDICTS, type AreaVerdict, type Selected } from "./view";

export interface Look {
  colour: string;
  width: number;
  /** In line widths. */
  dashes?: number[];
}

export const LINES: Record<AreaVerdict, Look> = {
  compatible: { colour: VERDICTS.compatible.colour, width: 3.4 },
  restricted: { colour: VERDICTS.restricted.colour, width: 3.4, dashes: [3, 0.8] },
  unknown: { colour: VERDICTS.unknown.colour, width: 2.6, dashes: [1, 0.7] },
  incompatible: { colour: VERDICTS.incompatible.colour, width: 1 },
};

/** Bands beneath the lines, by the value of a section's `reachable`. */
export const BANDS = {
  with_system: { colour: "#ffe27a", width: 13 },
  not_incompatible: { colour: "#bcd9f5", width: 9 },
  established: { colour: "#6fb1e8", width: 13 },
} satisfies Record<string, Look>;

export const OPENED: Look = { colour: "#14202e", width: 2.2 };

const sections = { type: "line", source: "area", "source-layer": "sections" } as const;
const round = { "line-cap": "round", "line-join": "round" } as const;
export const CLICKABLE = AREA_VERDICTS.map((verdict) => `area-${verdict}`);

function addLine(
  map: MapLibre,
  id: string,
  filter: FilterSpecification,
  { colour, width, dashes }: Look,
): void {
  const scaled: Expression = ["interpolate", ["linear"], ["zoom"], 3, width * 0.4, 7, width, 13, width * 1.6];
  map.addLayer(
    {
      id: `area-${id}`,
      ...sections,
      filter,
      layout: dashes ? {} : round,
      paint: { "line-color": colour, "line-width": scaled, ...(dashes && { "line-dasharray": dashes }) },
    },
    "countries",
  );
}

export function showArea(map: MapLibre, tiles?: string): void {
  removeSource(map, "area");
  if (!tiles) return;
  map.addSource("area", { type: "vector", tiles: [tiles], maxzoom: 12 });
  for (const [name, look] of Object.entries(BANDS))
    addLine(map, name, ["==", ["get", "reachable"], name], look);
  addLine(map, "selected", false, { colour: "#8794a6", width: 16 });
  for (const verdict of [...AREA_VERDICTS].reverse())
    addLine(map, verdict, ["==", ["get", "verdict"], verdict], LINES[verdict]);
  addLine(map, "opened", ["has", "opened"], OPENED);
  map.addLayer({
    id: "area-names",
    type: "symbol",
    source: "area",
    "source-layer": "points",
    minzoom: 6.5,
    layout: {
      "text-field": ["get", "name"],
      "text-font": FONT,
      "text-size": 11,
      "text-variable-anchor": ["left", "right"],
      "text-radial-offset": 0.7,
      "text-padding": 14,
      "symbol-sort-key": ["-", ["get", "importance"]],
    },
    paint: { "text-color": "#14202e", "text-halo-color": LAND, "text-halo-width": 1.5 },
  });
}

export function showSelected(map: MapLibre, section?: Selected): void {
  const same = Object.entries(section ?? {}).map(([name, value]): Expression => ["==", ["get", name], value]);
  if (map.getLayer("area-selected")) map.setFilter("area-selected", section ? ["all", ...same] : false);
}
