import { useEffect, useState } from "preact/hooks";
import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { setQuery, timeQueryOf } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { BaseMap, type Bounds, type MapLibre } from "../../map/BaseMap";
import { tileUrl } from "../../map/style";
import { useTitle } from "../../ui/Page";
import { Spinner } from "../../ui/states";
import { showArea, showNetwork } from "./layers";
import { AreaCard } from "./selection/AreaCard";
import { AreaDrawing } from "./selection/AreaDrawing";
import { showSelected } from "./selection/features";
import { SelectionCard } from "./selection/SelectionCard";
import "./map.css";
import { Panel } from "./panel/Panel";
import { RestrictionLayer } from "./restrictions/RestrictionLayer";
import { Pointer } from "./selection/Pointer";
import { Toolbar } from "./Toolbar";
import { areaOf, cameraOf, formatArea, formatCamera, scopeOf, selectionOf } from "./view";

/** Keeps the camera and the URL in step. Without a camera in the URL, the map fits the data. */
function useCamera(map: MapLibre | undefined, url: URL, bounds?: number[] | null): void {
  const at = url.searchParams.get("at");
  useEffect(() => {
    const moves = map?.on("moveend", (event) => {
      if (!("fitted" in event) && location.pathname === "/")
        setQuery({ at: formatCamera(map) }, { replace: true });
    });
    return () => moves?.unsubscribe();
  }, [map]);
  useEffect(() => {
    const camera = cameraOf(url);
    if (!map || map.isMoving()) return;
    if (camera && at !== formatCamera(map)) map.jumpTo(camera, { fitted: true });
    if (camera || !bounds) return;
    const padding = innerWidth > 760 ? { top: 60, right: 60, bottom: 40, left: 380 } : 30;
    map.fitBounds(bounds as Bounds, { padding, maxZoom: 11, animate: false }, { fitted: true });
  }, [map, at, String(bounds)]);
}

export default function MapPage({ url }: PageProps) {
  useTitle("Map");
  const [map, setMap] = useState<MapLibre>();
  const [drawing, setDrawing] = useState(false);
  const [drawn, setDrawn] = useState(false);
  const [scope, selection, area] = [scopeOf(url), selectionOf(url), areaOf(url)];
  const query = { ...scope, colour: url.searchParams.get("colour") || "speed" };
  const legend = useLoad(
    (signal) => body(api.GET("/api/v1/tiles/legend", { params: { query }, signal })),
    query,
  );
  const tiles = legend.data && !legend.loading ? tileUrl(query) : undefined;
  const hasTracks = legend.data?.has_tracks ?? false;
  // Tiles follow the legend, which has by then explained any query that cannot be drawn.
  const [network, setNetwork] = useState<MapLibre>();

  useCamera(map, url, legend.data?.bounds);
  useEffect(() => {
    if (!map || !tiles) return;
    showNetwork(map, tiles, hasTracks);
    setNetwork(map);
    setDrawn(false);
    map.once("idle", () => setDrawn(true));
  }, [map, tiles]);
  useEffect(
    () => network && showSelected(network, selection),
    [network, hasTracks, JSON.stringify(selection)],
  );
  useEffect(() => {
    if (network && !drawing) showArea(network, area);
  }, [network, hasTracks, drawing, String(area)]);

  return (
    <div class="map-page" data-drawn={String(drawn)}>
      <h1 class="hidden-label">Map of the railway network</h1>
      <Panel map={map} colour={query.colour} scope={scope} legend={legend}>
        <RestrictionLayer map={network} scope={scope} hasTracks={hasTracks} />
      </Panel>
      <div class="map-side">
        {network && legend.data && (
          <Toolbar map={network} legend={legend.data} onDraw={() => setDrawing(true)} />
        )}
        {(legend.loading || (map && tiles && !drawn)) && (
          <div class="map-busy">
            <Spinner label="Drawing the map" />
          </div>
        )}
        {network && drawing && <AreaDrawing map={network} onEnd={() => setDrawing(false)} />}
        {!drawing && selection && <SelectionCard selection={selection} when={timeQueryOf(url)} />}
        {!drawing && area.length > 2 && <AreaCard polygon={formatArea(area)} />}
      </div>
      <BaseMap label="Map of the network" camera={cameraOf(url)} onReady={setMap}>
        {network && !drawing && <Pointer map={network} />}
      </BaseMap>
    </div>
  );
}
