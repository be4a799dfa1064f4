import { type MapMouseEvent, Marker } from "maplibre-gl";
import { useEffect, useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { setQuery } from "../../app/location";
import { BaseMap, type Bounds, type MapLibre } from "../../map/BaseMap";
import { placeOf } from "../../map/courses";
import { pluralise } from "../../ui/format";
import { VERDICTS } from "../route/verdicts";
import { BANDS, CLICKABLE, LINES, type Look, OPENED, showArea, showSelected } from "./layers";
import { AREA_VERDICTS, type AreaCheck, type AreaQuery, type Selected, selecting } from "./view";

interface Props {
  /** What is asked. `query` is set once `check` answers it. */
  scope: AreaQuery;
  query?: AreaQuery;
  check?: AreaCheck;
  system?: Schemas["SystemGain"];
  selected?: Selected;
}

const REACH_PX = 7;

function listen(map: MapLibre): void {
  function sectionAt({ point: { x, y } }: MapMouseEvent) {
    if (!map.getSource("area")) return undefined;
    const box: [[number, number], [number, number]] = [
      [x - REACH_PX, y - REACH_PX],
      [x + REACH_PX, y + REACH_PX],
    ];
    const near = (at: [number, number] | typeof box) =>
      map.queryRenderedFeatures(at, { layers: CLICKABLE })[0]?.properties;
    return near([x, y]) ?? near(box);
  }
  map.on("mousemove", (event) => {
    if (!map.isMoving()) map.getCanvas().style.cursor = sectionAt(event) ? "pointer" : "";
  });
  map.on("click", (event) => {
    const found = sectionAt(event);
    // A crowded tile merges its sections, which then have no names.
    if (found?.start) setQuery(selecting(found as Selected));
    else if (found) map.easeTo({ center: event.lngLat, zoom: map.getZoom() + 2 });
  });
}

export function AreaMap({ scope, query, check, system, selected }: Props) {
  const [map, setMap] = useState<MapLibre>();
  const [drawn, setDrawn] = useState(false);
  const network = { on: scope.on, known_at: scope.known_at, dataset: scope.datasets };
  const { data: legend } = useLoad(
    (signal) => body(api.GET("/api/v1/tiles/legend", { params: { query: network }, signal })),
    network,
  );
  const path = "/api/v1/area-checks/tiles/{z}/{x}/{y}.mvt";
  const tiles = query && location.origin + withQuery(path, { ...query, system: system?.name });
  const depot = check?.reach?.depot;

  useEffect(() => {
    if (!map) return;
    showArea(map, tiles);
    setDrawn(false);
    if (tiles) map.once("idle", () => setDrawn(true));
  }, [map, tiles]);
  useEffect(() => map && showSelected(map, selected), [map, tiles, JSON.stringify(selected)]);
  useEffect(() => {
    const [place] = depot ? placeOf(depot) : [];
    if (!map || !place) return;
    const element = Object.assign(document.createElement("div"), {
      className: "reach-depot",
      textContent: "Depot",
    });
    const marker = new Marker({ element, anchor: "bottom" }).setLngLat(place as [number, number]).addTo(map);
    return () => marker.remove();
  }, [map, depot]);

  function prepare(opened: MapLibre) {
    listen(opened);
    setMap(opened);
  }

  return (
    <>
      <div class="route-map reach-map" data-drawn={String(drawn)}>
        <BaseMap
          label="Map of the verdicts"
          bounds={legend?.bounds as Bounds | undefined}
          padding={20}
          network={!tiles && network}
          embedded
          onReady={prepare}
        />
      </div>
      {check && <Legend check={check} system={system} leftOut={legend?.sections_left_out} />}
    </>
  );
}

function Legend({ check, system, leftOut }: Pick<Props, "system"> & { check: AreaCheck; leftOut?: number }) {
  const keys: [string, Look][] = AREA_VERDICTS.map((verdict) => [VERDICTS[verdict].label, LINES[verdict]]);
  if (check.reach) {
    keys.push(["Reachable on nothing incompatible", BANDS.not_incompatible]);
    keys.push(["Reachable on nothing unknown either", BANDS.established]);
  }
  if (system) keys.push([`No longer incompatible with ${system.name}`, OPENED]);
  if (system && check.reach) keys.push([`Reachable only with ${system.name}`, BANDS.with_system]);
  return (
    <ul class="reach-legend" aria-label="Legend">
      {keys.map(([label, { colour, width, dashes }]) => (
        <li key={label}>
          <svg width="34" height="14" aria-hidden="true">
            <path
              d="M0 7H34"
              stroke={colour}
              stroke-width={width}
              stroke-dasharray={dashes?.map((each) => each * width).join(" ")}
            />
          </svg>
          {label}
        </li>
      ))}
      {!!leftOut && <li class="muted">Not drawn, for want of a position: {pluralise(leftOut, "section")}</li>}
    </ul>
  );
}
