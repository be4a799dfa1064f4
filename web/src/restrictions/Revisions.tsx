/** The entries that restrictions add to an element's timeline. */

import { api, type Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { fetchAllPages } from "../api/paging";
import { type Place, placeQuery, useRestrictionChanges } from "./requests";
import { formatZoned } from "./times";
import { describe } from "./wording";

export type Revision = Schemas["RestrictionRevision"];

const DONE = { impose: "imposed", amend: "amended", lift: "lifted" };

export function useRevisions(place: Place, dataset?: string, known_at?: string) {
  const query = { ...placeQuery(place), dataset: dataset ? [dataset] : [], known_at, limit: 1000 };
  return useLoad(
    async (signal) =>
      place.point || place.section
        ? fetchAllPages<Revision>((page) =>
            api.GET("/api/v1/speed-restriction-revisions", {
              params: { query: { ...query, ...page } },
              signal,
            }),
          )
        : [],
    [query, useRestrictionChanges()],
  );
}

/** Returns the revisions that are newer than `after`, and not newer than `until`. */
export function revisionsBetween(revisions: Revision[], after?: string, until?: string): Revision[] {
  return revisions.filter(({ restriction }) => {
    const time = Date.parse(restriction.changed_at);
    return (!after || time > Date.parse(after)) && (!until || time <= Date.parse(until));
  });
}

export function RevisionEntries({ revisions }: { revisions: Revision[] }) {
  return revisions.map(({ action, restriction, before }) => (
    <li key={`${restriction.dataset} ${restriction.id} ${restriction.revision}`}>
      <div class="row">
        <span class={`badge ${action === "lift" ? "good" : restriction.speed_kmh ? "warn" : "bad"}`}>
          {restriction.speed_kmh ? "Restriction" : "Closure"} {DONE[action]}
        </span>
        <strong>{formatZoned(restriction.changed_at)}</strong>
        <span>
          {restriction.id} of {restriction.dataset}
        </span>
      </div>
      <span>{describe(restriction)}</span>
      {action === "amend" && before && <span class="muted">Before: {describe(before)}</span>}
    </li>
  ));
}
