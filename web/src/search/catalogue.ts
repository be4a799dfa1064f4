/** The law's parameters, fetched once for every view that needs them. */

import { api, body, type Schemas } from "../api/client";
import { type LoadState, useLoad } from "../api/hooks";

export type Parameter = Schemas["ParameterAnswer"];
export type Kind = Schemas["Kind"];
/** By number, in the order of the law. */
export type Catalogue = ReadonlyMap<string, Parameter>;

export const KIND_LABELS: Record<Kind, string> = {
  header: "Dataset",
  operational_point: "Operational point",
  section: "Section of line",
  section_track: "Section track",
  section_tunnel: "Section tunnel",
  point_track: "Point track",
  point_tunnel: "Point tunnel",
  platform: "Platform",
  siding: "Siding",
  siding_tunnel: "Siding tunnel",
  point_rules: "Rules and restrictions",
  section_signal: "Section signal",
  point_signal: "Point signal",
  connection: "Connection",
  subset: "Common characteristics",
  linear_element: "Linear element",
  net_relation: "Net relation",
  positioning_system: "Positioning system",
  kilometre_post: "Kilometre post",
  switch: "Switch",
  level_crossing: "Level crossing",
  bridge: "Bridge",
  signal: "Signal",
  radio_block_centre: "Radio block centre",
  special_area: "Special area",
  other_element: "Other element",
};

let fetched: Promise<Catalogue> | undefined;

async function fetchCatalogue(): Promise<Catalogue> {
  const { items } = await body(api.GET("/api/v1/parameters", { params: { query: { limit: 1000 } } }));
  return new Map(items.map((parameter) => [parameter.number, parameter]));
}

export function useCatalogue(): LoadState<Catalogue> {
  return useLoad(() => {
    fetched ??= fetchCatalogue().catch((error) => {
      fetched = undefined;
      throw error;
    });
    return fetched;
  }, "catalogue");
}

/** Finds a parameter by number, XML ID or vocabulary property, as the API does. */
export function findParameter(catalogue: Catalogue | undefined, name: string): Parameter | undefined {
  return (
    catalogue?.get(name) ??
    [...(catalogue?.values() ?? [])].find((each) => each.xml_ids.includes(name) || each.property === name)
  );
}

export function codeLabel(parameter: Parameter | undefined, code: string): string {
  return parameter?.codes.find((each) => each.code === code)?.label ?? code;
}

const normalise = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Returns a predicate for texts that contain every typed word, ignoring accents and case. */
export function matcher(typed: string): (text: string) => boolean {
  const wanted = normalise(typed).split(/\s+/).filter(Boolean);
  if (!wanted.length) return () => true;
  return (text) => {
    const plain = normalise(text);
    return wanted.every((word) => plain.includes(word));
  };
}
