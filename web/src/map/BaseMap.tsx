/** A map on the offline outline of Europe. It fills its parent, which needs a height. */

import { Map as MapLibre, NavigationControl, ScaleControl, setWorkerUrl } from "maplibre-gl";
import "maplibre-gl/dist/maplibre-gl.css";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url";
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { TimeQuery } from "../app/location";
import "./base-map.css";
import { loadOutline } from "./outline";
import { baseStyle, FONT, LAND, tileUrl, WITHOUT_TRACKS } from "./style";

export type { MapLibre };
/** West, south, east, north. */
export type Bounds = [number, number, number, number];

const EUROPE: Bounds = [-10, 36, 30, 62];

// A worker from a file of ours needs no `blob:` in the content security policy.
setWorkerUrl(workerUrl);

interface Props {
  label?: string;
  /** Fitted at first, and again when the numbers change. */
  bounds?: Bounds | null;
  padding?: number | { top: number; right: number; bottom: number; left: number };
  /** Where to start instead of `bounds`. */
  camera?: { center: [number, number]; zoom: number };
  /** Draws the network in grey beneath your layers: today's, or that of the given time. */
  network?: boolean | TimeQuery;
  /** For a map within a page that scrolls: the wheel zooms only with Ctrl. */
  embedded?: boolean;
  /** Called once, when sources and layers can be added. */
  onReady?: (map: MapLibre) => void;
  children?: ComponentChildren;
}

/** The bounds of longitude and latitude pairs, or null for none. */
export function boundsOf(places: readonly (readonly number[])[]): Bounds | null {
  if (!places.length) return null;
  return places.reduce<Bounds>(
    ([west, south, east, north], [x = 0, y = 0]) => [
      Math.min(west, x),
      Math.min(south, y),
      Math.max(east, x),
      Math.max(north, y),
    ],
    [180, 90, -180, -90],
  );
}

async function open(container: HTMLElement, props: Props, fit: object): Promise<MapLibre> {
  const [outline] = await Promise.all([loadOutline(), document.fonts.load('16px "Inter Variable"', "Ař")]);
  const map = new MapLibre({
    container,
    style: baseStyle(outline),
    ...(props.camera ?? { bounds: props.bounds ?? EUROPE, fitBoundsOptions: fit }),
    minZoom: 2,
    maxZoom: 18,
    dragRotate: false,
    touchPitch: false,
    renderWorldCopies: false,
    attributionControl: false,
    cooperativeGestures: props.embedded ?? false,
    locale: { "Map.Title": props.label ?? "Map" },
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.addControl(new ScaleControl(), "bottom-right");
  map.addControl(new NavigationControl({ showCompass: false }), "bottom-right");
  await map.once("style.load");
  return map;
}

/** Removes a source, if the map has it, and the layers that draw it. */
export function removeSource(map: MapLibre, source: string): void {
  for (const id of map.getLayersOrder()) if (map.getLayer(id)?.source === source) map.removeLayer(id);
  if (map.getSource(source)) map.removeSource(source);
}

function drawGreyNetwork(map: MapLibre, url: string | null): void {
  removeSource(map, "grey-network");
  if (!url) return;
  map.addSource("grey-network", { type: "vector", tiles: [url], maxzoom: 12 });
  for (const layer of ["sections", "linear_elements", "tracks"])
    map.addLayer(
      {
        id: `grey-${layer}`,
        type: "line",
        source: "grey-network",
        "source-layer": layer,
        filter: WITHOUT_TRACKS,
        paint: {
          "line-color": "#aab3bf",
          "line-width": ["interpolate", ["linear"], ["zoom"], 4, 0.6, 12, 2],
        },
      },
      "countries",
    );
  const points = { source: "grey-network", "source-layer": "points", minzoom: 9 };
  map.addLayer(
    {
      id: "grey-points",
      type: "circle",
      ...points,
      paint: { "circle-radius": 2.5, "circle-color": "#8a94a1" },
    },
    "countries",
  );
  map.addLayer(
    {
      id: "grey-names",
      type: "symbol",
      ...points,
      layout: {
        "text-field": ["get", "name"],
        "text-font": FONT,
        "text-size": 11,
        "text-variable-anchor": ["left", "right"],
        "text-radial-offset": 0.9,
        "symbol-sort-key": ["-", ["get", "importance"]],
      },
      paint: { "text-color": "#556377", "text-halo-color": LAND, "text-halo-width": 1.5 },
    },
    "countries",
  );
}

export function BaseMap(props: Props) {
  const { bounds, network, padding = 40 } = props;
  const container = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [map, setMap] = useState<MapLibre>();
  const [failed, setFailed] = useState(false);
  const fit = { padding, maxZoom: 12, animate: false };
  const greyUrl = network ? tileUrl(network === true ? {} : { ...network }) : null;

  useEffect(() => {
    if (!container.current) return;
    let wanted = true;
    const opening = open(container.current, props, fit).catch(() => setFailed(true));
    opening.then((opened) => {
      if (!opened || !wanted) return;
      setMap(opened);
      latest.current.onReady?.(opened);
    });
    return () => {
      wanted = false;
      opening.then((opened) => opened?.remove());
    };
  }, []);
  useEffect(() => {
    if (bounds) map?.fitBounds(bounds, fit);
  }, [map, String(bounds)]);
  useEffect(() => map && drawGreyNetwork(map, greyUrl), [map, greyUrl]);

  return (
    <div class="base-map" data-ready={map ? "true" : undefined}>
      <div ref={container} />
      {failed && (
        <p class="base-map-failure" role="status">
          The map cannot be drawn. It needs a browser with WebGL switched on.
        </p>
      )}
      {props.children}
    </div>
  );
}
