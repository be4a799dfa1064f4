/** Finds the feature under the pointer, and highlights what is hovered or selected. */

import type { ExpressionSpecification as Expression, GeoJSONSource } from "maplibre-gl";
import type { MapLibre } from "../../../map/BaseMap";
import { WITHOUT_TRACKS } from "../../../map/style";
import { humanise } from "../../../ui/format";
import type { Selection } from "../view";

type Properties = Record<string, string | undefined>;

/** The layers that answer the pointer. Of features that lie on each other, the earlier layer wins. */
const POINTED = [
  ...["restriction-signs", "installations", "points", "sections", "unknown-sections"],
  ...["tracks", "unknown-tracks", "linear-elements", "bands"],
];
const IDENTIFYING = ["dataset", "kind", "id", "point", "line", "start", "end"];
const NOUNS: Record<string, string> = { section_track: "Track", point_track: "Track" };

function matching(properties: object): Expression {
  const tests = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]): Expression => ["==", ["get", key], value]);
  return ["all", ...tests];
}

export function showSelected(map: MapLibre, selection?: Selection): void {
  const element = selection && "element" in selection ? selection : undefined;
  const own = element && { dataset: element.dataset, id: element.element };
  const filters: Record<string, Expression | undefined> = {
    section: selection && ["all", matching(selection), WITHOUT_TRACKS],
    point: selection && matching(selection),
    tracks: selection && "line" in selection ? matching(selection) : undefined,
    linear_elements: own && element.kind === "linear_element" ? matching(own) : undefined,
    installations: own && matching({ ...own, kind: element.kind }),
  };
  for (const [name, filter] of Object.entries(filters))
    if (map.getLayer(`selected-${name}`)) map.setFilter(`selected-${name}`, filter ?? false);
}

export interface PointedFeature {
  /** Absent where the tile has merged its sections. */
  selection?: Selection;
  /** What finds the feature again, in every tile that it crosses. */
  source?: { layer?: string; properties: Properties };
  name?: string;
  value?: string;
}

/** Highlights the hovered feature. It has its own source, since a new filter would lay out every tile again. */
export function showHovered(map: MapLibre, source: PointedFeature["source"]): void {
  const found = source
    ? map.querySourceFeatures("network", { sourceLayer: source.layer, filter: matching(source.properties) })
    : [];
  map.getSource<GeoJSONSource>("hovered")?.setData({
    type: "FeatureCollection",
    features: found.map(({ geometry, properties }) => ({
      type: "Feature",
      geometry,
      properties: { ...properties },
    })),
  });
}

/** Describes a feature of a tile. A part of a point or section, such as a track, selects what holds it. */
export function describeFeature(layer: string | undefined, properties: Properties): PointedFeature {
  const { dataset, id = "", point, line = "", start, end = "", name, class: value } = properties;
  if (!dataset) return { value };
  const source = { layer, properties: Object.fromEntries(IDENTIFYING.map((key) => [key, properties[key]])) };
  const section = start === undefined ? undefined : { dataset, line, start, end };
  if (layer === "points" || layer === "sections")
    return { selection: section ?? { dataset, id }, source, name, value };
  const kind = properties.kind ?? "linear_element";
  const selection =
    section ?? (point === undefined ? { dataset, kind, element: id } : { dataset, id: point });
  const place = section ? ` of line ${line}` : "";
  return { selection, source, name: `${NOUNS[kind] ?? humanise(kind)} ${name}${place}`, value };
}

export function featureAt(map: MapLibre, { x, y }: { x: number; y: number }): PointedFeature | undefined {
  const layers = POINTED.filter((layer) => map.getLayer(layer));
  const within = (reach: number) =>
    map
      .queryRenderedFeatures(
        [
          [x - reach, y - reach],
          [x + reach, y + reach],
        ],
        { layers },
      )
      .toSorted((one, other) => layers.indexOf(one.layer.id) - layers.indexOf(other.layer.id))[0];
  const near = within(6);
  // Tracks lie a few pixels apart, so the one right under the pointer wins.
  const feature = near?.layer.type === "line" ? (within(1) ?? near) : near;
  return feature && describeFeature(feature.sourceLayer || feature.properties.layer, feature.properties);
}
