import { useEffect, useState } from "preact/hooks";
import { setQuery } from "../../../app/location";
import type { MapLibre } from "../../../map/BaseMap";
import { showArea } from "../layers";
import { formatArea, type LonLat, NOTHING_SELECTED } from "../view";

function visibleArea(map: MapLibre): LonLat[] {
  const [[west, south], [east, north]] = map.getBounds().toArray();
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
}

export function AreaDrawing({ map, onEnd }: { map: MapLibre; onEnd: () => void }) {
  const [corners, setCorners] = useState<LonLat[]>([]);
  useEffect(() => {
    map.getCanvas().style.cursor = "crosshair";
    const clicks = map.on("click", ({ lngLat }) => setCorners((last) => [...last, lngLat.toArray()]));
    const cancel = ({ key }: KeyboardEvent) => key === "Escape" && onEnd();
    addEventListener("keydown", cancel);
    return () => {
      map.getCanvas().style.cursor = "";
      clicks.unsubscribe();
      removeEventListener("keydown", cancel);
    };
  }, [map]);
  useEffect(() => showArea(map, corners), [corners]);

  function finish(area: LonLat[]) {
    setQuery({ ...NOTHING_SELECTED, area: formatArea(area) });
    onEnd();
  }
  return (
    <section class="map-card stack" aria-label="Drawing an area">
      <p role="status">Click the corners of the area on the map: three or more.</p>
      <div class="row">
        <button
          type="button"
          class="button small primary"
          disabled={corners.length < 3}
          onClick={() => finish(corners)}
        >
          Finish
        </button>
        <button type="button" class="button small" onClick={() => finish(visibleArea(map))}>
          Use the visible area
        </button>
        <button type="button" class="button small quiet" onClick={onEnd}>
          Cancel
        </button>
      </div>
    </section>
  );
}
