/** A search as the URL holds it. The names are those of the API, and `in` is the collection. */

import { api, body, type Query, type Schemas } from "../../api/client";
import { setQuery, timeQueryOf } from "../../app/location";
import type { Kind } from "../../search/catalogue";

export type Collection = Schemas["SearchRequest"]["collection"];
export type Hit = Schemas["PointHit"] | Schemas["SectionHit"] | Schemas["PartHit"];
export type SearchResults = Omit<Schemas["Results_PointHit_"], "items"> & { items: Hit[] };
export type Search = ReturnType<typeof searchOf>;

const PAGE_SIZE = 50;

/** What can be searched. `kinds` are the parts whose parameters can filter a collection, the nearest first. */
export const COLLECTIONS: Record<Collection, { label: string; one: string; kinds: Kind[] }> = {
  "operational-points": {
    label: "Operational points",
    one: "operational point",
    kinds: ["operational_point", "point_track", "platform", "siding", "point_tunnel", "siding_tunnel"],
  },
  sections: {
    label: "Sections of line",
    one: "section of line",
    kinds: ["section", "section_track", "section_tunnel"],
  },
  tracks: {
    label: "Tracks",
    one: "track",
    kinds: [
      "section_track",
      "point_track",
      "section",
      "operational_point",
      "platform",
      "section_tunnel",
      "point_tunnel",
    ],
  },
  platforms: { label: "Platforms", one: "platform", kinds: ["platform", "point_track", "operational_point"] },
  sidings: { label: "Sidings", one: "siding", kinds: ["siding", "operational_point", "siding_tunnel"] },
  tunnels: {
    label: "Tunnels",
    one: "tunnel",
    kinds: [
      "section_tunnel",
      "point_tunnel",
      "siding_tunnel",
      "section_track",
      "point_track",
      "siding",
      "section",
      "operational_point",
    ],
  },
};

export function collectionOf({ searchParams }: URL): Collection {
  const given = searchParams.get("in") ?? "";
  return Object.hasOwn(COLLECTIONS, given) ? (given as Collection) : "operational-points";
}

export function searchOf(url: URL) {
  const one = (name: string) => url.searchParams.get(name) || undefined;
  const all = (name: string) => [...new Set(url.searchParams.getAll(name).filter(Boolean))];
  return {
    q: one("q"),
    dataset: all("dataset"),
    country: all("country"),
    manager: all("manager"),
    line: one("line"),
    km_from: one("km_from"),
    km_to: one("km_to"),
    point: one("point"),
    bbox: one("bbox"),
    polygon: one("polygon"),
    where: all("where"),
    column: all("column"),
    sort: one("sort"),
    ...timeQueryOf(url),
  };
}

/** Changes the search, which starts again at its first page. */
export function refine(changes: Query): void {
  setQuery({ ...changes, cursor: null });
}

export function toggled(list: readonly string[], item: string): string[] {
  return list.includes(item) ? list.filter((each) => each !== item) : [...list, item];
}

export function find(collection: Collection, query: Query, signal: AbortSignal): Promise<SearchResults> {
  // The six lists take the same query, and the register checks what the URL holds.
  const params = { query: { limit: PAGE_SIZE, ...query } as object };
  return body(
    api.GET(`/api/v1/${collection}` as "/api/v1/tracks", { params, signal }),
  ) as Promise<SearchResults>;
}
