/** Reads the page's state from the URL. */

import type { Schemas } from "../../api/client";
import type { SectionName } from "../../app/links";
import { timeQueryOf } from "../../app/location";

export type AreaCheck = Schemas["AreaCheck"];

/** The best first. */
export const AREA_VERDICTS = ["compatible", "restricted", "unknown", "incompatible"] as const;
export type AreaVerdict = (typeof AREA_VERDICTS)[number];

export function areaQueryOf(url: URL) {
  const given = url.searchParams;
  return {
    vehicle: given.get("vehicle") ?? "",
    datasets: given.getAll("datasets"),
    depot: given.get("depot") || undefined,
    ...timeQueryOf(url),
  };
}

export type AreaQuery = ReturnType<typeof areaQueryOf>;

export function filtersOf({ searchParams: given }: URL) {
  const verdict = (name: string) => AREA_VERDICTS.find((each) => each === given.get(name));
  return {
    verdict: verdict("verdict"),
    outcome: verdict("outcome"),
    row: Number(given.get("row")) || undefined,
    reachable: (["established", "not_incompatible"] as const).find((each) => each === given.get("reachable")),
    q: given.get("q") || undefined,
  };
}

export const NO_FILTERS = { verdict: null, outcome: null, row: null, reachable: null, q: null, cursor: null };
export const NO_SECTION = { in: null, line: null, start: null, end: null };

export type Selected = SectionName & { dataset: string };

export function sectionOf({ searchParams: given }: URL): Selected | undefined {
  const [dataset, start, end] = [given.get("in"), given.get("start"), given.get("end")];
  return dataset && start && end ? { dataset, line: given.get("line") ?? "", start, end } : undefined;
}

export const selecting = ({ dataset, line, start, end }: Selected) => ({ in: dataset, line, start, end });

const CLOSED_BY = { vehicle: "you, in the vehicle", manager: "the manager", manual: "your assessment" };

export const closedBy = (kinds: readonly (keyof typeof CLOSED_BY)[]) =>
  kinds.map((kind) => CLOSED_BY[kind]).join(" and ");
