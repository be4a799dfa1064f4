import type { GeoJSONSource } from "maplibre-gl";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Schemas } from "../../../api/client";
import type { TimeQuery } from "../../../app/location";
import { BaseMap, boundsOf, type MapLibre } from "../../../map/BaseMap";
import { legLines, placeOf } from "../../../map/courses";
import { FONT } from "../../../map/style";
import { pointName } from "../request";
import { VERDICTS, type Verdict } from "../verdicts";

interface Props {
  route?: Schemas["Route"];
  verdicts: Verdict[];
  network: TimeQuery & { dataset: string[] };
  pointed?: number;
  onPoint: (leg?: number) => void;
}

const ROUND = { "line-cap": "round", "line-join": "round" } as const;

function linesOf(itinerary: Schemas["Itinerary"], verdicts: Verdict[] = []) {
  return legLines(itinerary).flatMap((coordinates, index) => {
    if (coordinates.length < 2) return [];
    const properties = { leg: index, colour: VERDICTS[verdicts[index] ?? "unchecked"].colour };
    return [{ type: "Feature" as const, properties, geometry: { type: "LineString" as const, coordinates } }];
  });
}

function stopsOf(route: Schemas["Route"]) {
  const reversing = route.reversals?.map(({ point }) => point) ?? [];
  const reverses = ({ id }: Schemas["RoutePoint"]) => reversing.some((point) => point.id === id);
  const stops = new Map([route.from, ...route.via, route.to, ...reversing].map((point) => [point.id, point]));
  return [...stops.values()].flatMap((point) =>
    placeOf(point).map((coordinates) => ({
      type: "Feature" as const,
      properties: { name: pointName(point) + (reverses(point) ? " (reversal)" : "") },
      geometry: { type: "Point" as const, coordinates },
    })),
  );
}

function addLayers(map: MapLibre): void {
  for (const name of ["others", "route", "stops"]) {
    map.addSource(name, { type: "geojson", data: { type: "FeatureCollection", features: [] } });
  }
  const line = { type: "line", source: "route", layout: ROUND } as const;
  map.addLayer({
    id: "others",
    type: "line",
    source: "others",
    paint: { "line-color": "#4a6fb0", "line-width": 2.5, "line-dasharray": [2, 1.5] },
  });
  map.addLayer({ ...line, id: "casing", paint: { "line-color": "#fff", "line-width": 10 } });
  map.addLayer({
    ...line,
    id: "pointed",
    filter: false,
    paint: { "line-color": "#14202e", "line-width": 13 },
  });
  map.addLayer({ ...line, id: "route", paint: { "line-color": ["get", "colour"], "line-width": 5.5 } });
  map.addLayer({
    id: "stops",
    type: "circle",
    source: "stops",
    paint: { "circle-radius": 5, "circle-color": "#fff", "circle-stroke-width": 3 },
  });
  map.addLayer({
    id: "stop-names",
    type: "symbol",
    source: "stops",
    layout: {
      "text-field": ["get", "name"],
      "text-font": FONT,
      "text-size": 13,
      "text-variable-anchor": ["bottom", "top", "left", "right"],
      "text-radial-offset": 0.9,
    },
    paint: { "text-color": "#14202e", "text-halo-color": "#fff", "text-halo-width": 2 },
  });
}

export function RouteMap({ route, verdicts, network, pointed, onPoint }: Props) {
  const [map, setMap] = useState<MapLibre>();
  const drawn = useMemo(
    () => ({
      route: route ? linesOf(route, verdicts) : [],
      others: route?.alternatives.flatMap((each) => linesOf(each)) ?? [],
      stops: route ? stopsOf(route) : [],
    }),
    [route, verdicts],
  );
  useEffect(() => {
    for (const [name, features] of Object.entries(drawn)) {
      map?.getSource<GeoJSONSource>(name)?.setData({ type: "FeatureCollection", features });
    }
  }, [map, drawn]);
  useEffect(() => {
    map?.setFilter("pointed", ["==", ["get", "leg"], pointed ?? -1]);
  }, [map, pointed]);

  function prepare(opened: MapLibre) {
    addLayers(opened);
    opened.on("mousemove", "casing", (event) => onPoint(event.features?.[0]?.properties.leg));
    opened.on("mouseleave", "casing", () => onPoint());
    setMap(opened);
  }

  const bounds = boundsOf([...drawn.route, ...drawn.others].flatMap((each) => each.geometry.coordinates));
  return (
    <div class="route-map">
      <BaseMap
        label="Map of the route"
        bounds={bounds}
        padding={44}
        network={network}
        embedded
        onReady={prepare}
      />
    </div>
  );
}
