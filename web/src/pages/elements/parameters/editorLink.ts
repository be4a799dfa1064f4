/** Finds what a URL asks to edit: `edit` names the parameter, `part` and `within` the part, and `value` the entry. */

import type { Entry } from "../../../changes/editor/entries";
import { type Catalogue, findParameter } from "../../../search/catalogue";
import { type LabelledPart, partKey } from "../parts";

export interface Place {
  part: LabelledPart;
  number?: string;
  entry?: Entry;
}

/** A kind may be given by its noun alone, as in `track:1`. */
function isNamed({ kind, id }: LabelledPart, name: string): boolean {
  const key = partKey(kind, id);
  return key === name.trim() || key.replace(/^(section|point|siding)_/, "") === name.trim();
}

function isWithin({ target }: LabelledPart, name: string | null): boolean {
  const [, kind = "", id = ""] = name?.match(/^([^:]*):(.*)$/s) ?? [];
  return !name || (kind === "siding" ? target.siding : target.track)?.trim() === id.trim();
}

export function linkedPart({ searchParams }: URL, parts: LabelledPart[]): LabelledPart | undefined {
  const name = searchParams.get("part");
  if (!name) return undefined;
  return parts.find((part) => isNamed(part, name) && isWithin(part, searchParams.get("within")));
}

export function linkedPlace(url: URL, parts: LabelledPart[], catalogue: Catalogue): Place | undefined {
  const { searchParams } = url;
  const name = searchParams.get("edit") ?? "";
  const part = searchParams.has("part")
    ? linkedPart(url, parts)
    : parts.find(({ kind }) => kind === "section" || kind === "operational_point");
  // One XML ID has a number for each kind of part, so the part's own entries know best.
  const number =
    part?.parameters.find(({ id }) => id === name)?.number ?? findParameter(catalogue, name)?.number;
  if (!part || !number) return undefined;
  const entries = part.parameters.filter((each) => each.number === number);
  const value = searchParams.get("value")?.trim();
  return { part, number, entry: entries.find((each) => each.value?.trim() === value) ?? entries[0] };
}
