/** Builds the links to pages. IDs go in the query, since they may hold slashes, dots and padding. */

import { type Query, withQuery } from "../api/client";
import type { TimeQuery } from "./location";

export interface SectionName {
  line: string;
  start: string;
  end: string;
}

type Context = TimeQuery & { dataset?: string; part?: string };

export const links = {
  point: (id: string, context: Context = {}) => withQuery("/point", { id, ...context }),
  /** The point's track diagram, with the route that the planner's URL asks for. */
  diagram: (id: string, { searchParams }: URL) => {
    const names = [...searchParams.keys()].filter((name) => name !== "tab");
    const route = Object.fromEntries(names.map((name) => [name, searchParams.getAll(name)]));
    return withQuery("/point", { ...route, id });
  },
  section: ({ line, start, end }: SectionName, context: Context = {}) =>
    withQuery("/section", { line, start, end, ...context }),
  topology: (kind: string, id: string, context: Context = {}) =>
    withQuery(`/topology/${kind}`, { id, ...context }),
  topologySearch: (query: Query = {}) => withQuery("/topology", query),
  dataset: (name: string, tab?: string) => withQuery(`/datasets/${encodeURIComponent(name)}`, { tab }),
  layout: (dataset: string, name: string, version?: number) =>
    withQuery(`/layouts/${encodeURIComponent(dataset)}/${encodeURIComponent(name)}`, { version }),
  dataRequest: (id: string) => withQuery("/inbox", { tab: "requests", request: id }),
  submission: (id: string) => `/submissions/${id}`,
  route: (query: { from?: string; to?: string } & TimeQuery) => withQuery("/route", { ...query }),
  signIn: (returnTo = location.pathname + location.search) => withQuery("/sign-in", { return_to: returnTo }),
};
