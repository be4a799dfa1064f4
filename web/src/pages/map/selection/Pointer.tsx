/** What the pointer does on the map while no area is being drawn: a hint on hover, a selection on click. */

import type { MapMouseEvent } from "maplibre-gl";
import { useEffect, useState } from "preact/hooks";
import { setQuery } from "../../../app/location";
import type { MapLibre } from "../../../map/BaseMap";
import { NOTHING_SELECTED, type Selection } from "../view";
import { featureAt, type PointedFeature, showHovered } from "./features";

export function select({ dataset, ...name }: Selection): void {
  setQuery({ ...NOTHING_SELECTED, ...("id" in name ? { point: name.id } : name), in: dataset });
}

export function Pointer({ map }: { map: MapLibre }) {
  const [hint, setHint] = useState<PointedFeature & { x: number; y: number }>();
  useEffect(() => {
    function hover({ point }: MapMouseEvent) {
      if (map.isMoving()) return;
      const pointed = featureAt(map, point);
      map.getCanvas().style.cursor = pointed ? "pointer" : "";
      setHint(pointed && { ...pointed, x: point.x, y: point.y });
    }
    function click({ point, lngLat }: MapMouseEvent) {
      const pointed = featureAt(map, point);
      if (pointed?.selection) select(pointed.selection);
      else if (pointed) map.easeTo({ center: lngLat, zoom: map.getZoom() + 2 });
    }
    const leave = () => setHint(undefined);
    const listeners = [
      map.on("mousemove", hover),
      map.on("click", click),
      map.on("mouseout", leave),
      map.on("movestart", leave),
    ];
    return () => {
      for (const listener of listeners) listener.unsubscribe();
    };
  }, [map]);
  useEffect(() => showHovered(map, hint?.source), [map, JSON.stringify(hint?.source)]);
  if (!hint) return null;
  return (
    <div class="map-hint" style={{ left: `${hint.x}px`, top: `${hint.y}px` }} aria-hidden>
      <strong>{hint.name ?? "Click to zoom in"}</strong>
      {hint.value}
    </div>
  );
}
