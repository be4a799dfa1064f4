/** The two searches that the map's cards read. */

import { api, body, type Query, type Schemas } from "../../../api/client";

interface Hits {
  sections: Schemas["SectionHit"];
  "operational-points": Schemas["PointHit"];
}

interface HitPage<Hit> {
  items: Hit[];
  total: number;
  next?: string | null;
  other_days?: Schemas["OtherDays"] | null;
}

/** Searches points or sections. The endpoints also answer with files, so their JSON needs a cast. */
export function searchElements<List extends keyof Hits>(list: List, query: Query, signal: AbortSignal) {
  const call = api.GET(`/api/v1/${list}` as "/api/v1/sections", {
    params: { query: query as object },
    signal,
  });
  return body(call) as Promise<HitPage<Hits[List]>>;
}
