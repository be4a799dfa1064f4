/** The state of the map, as its URL holds it. */

import type { Schemas } from "../../api/client";
import type { SectionName } from "../../app/links";
import { type TimeQuery, timeQueryOf } from "../../app/location";
import type { MapLibre } from "../../map/BaseMap";

export type Legend = Schemas["Legend"];
export type LonLat = [number, number];
export type Scope = TimeQuery & { dataset: string[] };
export type Selection = { dataset?: string } & (
  | { id: string }
  | SectionName
  | { kind: string; element: string }
);

export const THEMES: Record<string, string> = {
  speed: "Speed",
  electrification: "Electrification",
  track_gauge: "Track gauge",
  loading_gauge: "Loading gauge",
  load: "Load",
  train_protection: "Train protection",
  data_quality: "Data quality",
  recent_changes: "Recent changes",
};

export const NOTHING_SELECTED = {
  point: null,
  line: null,
  start: null,
  end: null,
  kind: null,
  element: null,
  in: null,
  area: null,
  cursor: null,
};

export function scopeOf(url: URL): Scope {
  return { ...timeQueryOf(url), dataset: url.searchParams.getAll("dataset") };
}

export function selectionOf({ searchParams }: URL): Selection | undefined {
  const [id, line, start, end, kind, element, dataset] = [
    "point",
    "line",
    "start",
    "end",
    "kind",
    "element",
    "in",
  ].map((name) => searchParams.get(name) ?? undefined);
  if (id) return { id, dataset };
  if (kind && element) return { kind, element, dataset };
  if (start && end) return { line: line ?? "", start, end, dataset };
}

function parseNumbers(text: string | null): number[] {
  const read = text?.split(",").map(Number) ?? [];
  return read.every(Number.isFinite) ? read : [];
}

export function areaOf({ searchParams }: URL): LonLat[] {
  const read = parseNumbers(searchParams.get("area"));
  return read.flatMap((north, index): LonLat[] => (index % 2 ? [[read[index - 1] ?? 0, north]] : []));
}

export const formatArea = (corners: LonLat[]) =>
  corners
    .flat()
    .map((degrees) => degrees.toFixed(4))
    .join(",");

export function cameraOf({ searchParams }: URL): { center: LonLat; zoom: number } | undefined {
  const [zoom = 0, latitude = 90, longitude = 0] = parseNumbers(searchParams.get("at"));
  if (Math.abs(latitude) < 90) return { zoom, center: [longitude, latitude] };
}

export function formatCamera(map: MapLibre): string {
  const { lat, lng } = map.getCenter();
  return `${map.getZoom().toFixed(2)},${lat.toFixed(5)},${lng.toFixed(5)}`;
}
