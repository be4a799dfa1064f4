import { api, body, type Schemas } from "../../api/client";
import type { TimeQuery } from "../../app/location";

/** The sections that end at a point, with the names and positions of both their ends. */
export function sectionsAt(
  query: TimeQuery & { point: string; line?: string; limit: number },
  signal: AbortSignal,
) {
  return body(api.GET("/api/v1/sections", { params: { query }, signal })) as Promise<
    Schemas["Results_SectionHit_"]
  >;
}
