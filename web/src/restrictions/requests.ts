/** Reading restrictions, and asking for one to be imposed, amended or lifted. */

import { api, body, Problem, type Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { fetchAllPages } from "../api/paging";
import type { SectionName } from "../app/links";
import type { TimeQuery } from "../app/location";
import { Store, useStore } from "../app/store";

export type Restriction = Schemas["LocatedRestriction"];
export type Terms = Partial<Schemas["RestrictionAmendment"]>;
/** A point, or else a section. */
export type Place = { point?: string; section?: SectionName };

const changes = new Store(0);

/** A number that grows with each change made here, so that every view of restrictions loads again. */
export const useRestrictionChanges = () => useStore(changes);

export const placeQuery = ({ point, section }: Place) => section ?? { point };

/** Loads those that are in force or to come. */
export function useRestrictions(
  query: TimeQuery & { dataset: string[] } & Partial<SectionName & { point: string }>,
) {
  return useLoad(
    (signal) =>
      fetchAllPages<Restriction>((page) =>
        api.GET("/api/v1/speed-restrictions", {
          params: { query: { ...query, ...page, limit: 1000 } },
          signal,
        }),
      ),
    [query, useRestrictionChanges()],
  );
}

async function decided(accepted: Promise<{ data?: { id: string } }>): Promise<void> {
  const params = { path: { id: (await body(accepted)).id }, query: { wait: 30 } };
  const { status, rejection } = await body(api.GET("/api/v1/speed-restriction-requests/{id}", { params }));
  if (rejection) throw new Problem(422, { detail: rejection.message });
  if (status === "received")
    throw new Error("The register has the request, and has not decided on it yet. Do not send it again.");
  changes.set(changes.value + 1);
}

export function impose(name: string, terms: Terms & { id?: string }): Promise<void> {
  const options = { params: { path: { name } }, body: terms as Schemas["NewRestriction"] };
  return decided(api.POST("/api/v1/datasets/{name}/speed-restrictions", options));
}

export function amend({ dataset: name, id }: Restriction, terms: Terms): Promise<void> {
  const options = { params: { path: { name, id } }, body: terms as Schemas["RestrictionAmendment"] };
  return decided(api.PATCH("/api/v1/datasets/{name}/speed-restrictions/{id}", options));
}

export const lift = ({ dataset: name, id }: Restriction) =>
  decided(api.DELETE("/api/v1/datasets/{name}/speed-restrictions/{id}", { params: { path: { name, id } } }));
