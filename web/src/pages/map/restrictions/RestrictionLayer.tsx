/** Draws the restrictions on the map, and lists them in its panel. */

import { useEffect } from "preact/hooks";
import { setQuery, useUrl } from "../../../app/location";
import type { MapLibre } from "../../../map/BaseMap";
import { placeNamed } from "../../../restrictions/RestrictionList";
import { type Restriction, useRestrictions } from "../../../restrictions/requests";
import { describeTracks, SpeedBadge, STATES } from "../../../restrictions/wording";
import { Failure } from "../../../ui/states";
import { select } from "../selection/Pointer";
import type { Scope } from "../view";
import { middleOf, showRestrictions } from "./layer";

const MAX_LISTED = 100;

interface Props {
  /** Given once the network is drawn on it. */
  map?: MapLibre;
  scope: Scope;
  /** The network is drawn anew when this changes. */
  hasTracks: boolean;
}

export function RestrictionLayer({ map, scope, hasTracks }: Props) {
  const shown = useUrl().searchParams.get("restrictions") !== "off";
  const { data, error, reload } = useRestrictions(scope);
  useEffect(() => map && showRestrictions(map, (shown && data) || []), [map, data, shown, hasTracks]);
  if (!data?.length) return <Failure error={error} retry={reload} />;

  function choose({ dataset, places }: Restriction) {
    const place = places.find(({ coordinates }) => coordinates.length) ?? places[0];
    const { point = "", section } = placeNamed(place?.identity);
    select({ dataset, ...(section ?? { id: point }) });
    if (place?.coordinates.length)
      map?.flyTo({ center: middleOf(place.coordinates), zoom: 11, duration: 900 });
  }
  return (
    <details class="map-restrictions">
      <summary>Speed restrictions and closures ({data.length})</summary>
      <label class="row">
        <input
          type="checkbox"
          checked={shown}
          onChange={({ currentTarget }) => setQuery({ restrictions: currentTarget.checked ? null : "off" })}
        />
        Show them on the map
      </label>
      <small class="muted">A filled sign is in force, and a white one is to come. X is a closure.</small>
      {data.slice(0, MAX_LISTED).map((each) => (
        <button
          key={`${each.dataset} ${each.id}`}
          type="button"
          class="button quiet small"
          onClick={() => choose(each)}
        >
          <SpeedBadge restriction={each} /> {each.places[0]?.name ?? each.id}, {describeTracks(each)}
          {each.state !== "in_force" && ` (${STATES[each.state].toLowerCase()})`}
        </button>
      ))}
      {data.length > MAX_LISTED && <small class="muted">Each dataset’s page lists them all.</small>}
    </details>
  );
}
