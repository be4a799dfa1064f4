/** The legend, and what the map does not show. */

import type { Schemas } from "../../../api/client";
import { urlWith, useUrl } from "../../../app/location";
import { TRACK_ZOOM } from "../../../map/style";
import { formatDate, formatKm, formatNumber } from "../../../ui/format";
import { TrackKey } from "../tracks/TrackKey";
import { cameraOf, type Legend } from "../view";

type LegendClass = Schemas["LegendClass"];

/** The classes that the map can show at a zoom. Some occur only on single tracks. */
export const classesAt = (legend: Legend, zoom: number) =>
  legend.has_tracks && zoom >= TRACK_ZOOM ? legend.track_classes : legend.classes;

export function amountOf(legend: Legend, own: LegendClass): string {
  if (!own.count) return "tracks only";
  return legend.layer === "points" ? formatNumber(own.count) : formatKm(own.length_km, 0);
}

export const isDashed = (legend: Legend, { state }: LegendClass) =>
  legend.layer === "sections" && (state === "missing" || state === "not_yet_available");

export function MapLegend({ legend }: { legend: Legend }) {
  const zoom = cameraOf(useUrl())?.zoom ?? 0;
  if (!legend.classes.length && !legend.has_tracks) return null;
  return (
    <section class="map-key" aria-label="Legend">
      <h2>{legend.title}</h2>
      <ul>
        {classesAt(legend, zoom).map((own) => (
          <li key={own.label}>
            <svg width="24" height="10" aria-hidden="true">
              {legend.layer === "points" ? (
                <circle cx="12" cy="5" r="5" fill={own.colour} />
              ) : (
                <path
                  d="M0 5h24"
                  stroke={own.colour}
                  stroke-width="4"
                  stroke-dasharray={isDashed(legend, own) ? "6 3" : undefined}
                />
              )}
            </svg>
            <span>{own.label}</span>
            <span class="muted numeric">{amountOf(legend, own)}</span>
          </li>
        ))}
      </ul>
      {legend.has_tracks && <TrackKey zoom={zoom} />}
      {legend.sections_left_out > 0 && (
        <small class="muted">
          Sections left out for want of a plausible position: {formatNumber(legend.sections_left_out)}.
        </small>
      )}
    </section>
  );
}

export function ValidityNotices({ legend }: { legend: Legend }) {
  const byDay = new Map<string, string[]>();
  for (const { name, other_days } of legend.datasets) {
    const offered = other_days?.last_valid_day ?? other_days?.next_valid_day;
    if (offered) byDay.set(offered, [...(byDay.get(offered) ?? []), name]);
  }
  if (!byDay.size) return null;
  return (
    <div class="notice warn map-lapses" role="status">
      {[...byDay].map(([offered, names]) => (
        <p key={offered}>
          <strong>{names.join(", ")}</strong> {offered < legend.on ? "lapsed." : "not valid yet."}{" "}
          <a href={urlWith({ on: offered, cursor: null })}>Show {formatDate(offered)}</a>
        </p>
      ))}
    </div>
  );
}
