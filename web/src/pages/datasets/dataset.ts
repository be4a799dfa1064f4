/** What several views of a dataset need to know of it. */

import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import type { TimeQuery } from "../../app/location";
import { countryName } from "../../ui/format";

export type Dataset = Schemas["Dataset"];

export interface TabProps {
  dataset: Dataset;
  url: URL;
}

export const countryOf = ({ country }: Dataset) => countryName(country ?? "–");

export const apiPath = ({ name }: Dataset, rest: string) =>
  `/api/v1/datasets/${encodeURIComponent(name)}/${rest}`;

/** Loads the nearest days on which the dataset is valid, or null if it is valid on the chosen day. */
export function useOtherValidDays({ name, version, counts }: Dataset, when: TimeQuery = {}) {
  return useLoad(
    async (signal) => {
      const request = { params: { query: { dataset: [name], limit: 1, ...when } }, signal };
      const found = await (counts.sections
        ? body(api.GET("/api/v1/sections", request))
        : body(api.GET("/api/v1/operational-points", request)));
      return (found as Pick<Schemas["Results_PartHit_"], "other_days">).other_days ?? null;
    },
    [name, version, when],
  );
}

export function useQuality({ name, version }: Dataset, query: TimeQuery) {
  return useLoad(
    (signal) =>
      body(
        api.GET("/api/v1/datasets/{name}/quality", { params: { path: { name }, query }, signal }),
      ) as Promise<Schemas["QualityReport"]>,
    [name, version, query],
  );
}
