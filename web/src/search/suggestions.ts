import { api, body, type Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { timeQueryOf, useUrl } from "../app/location";
import type { Option } from "./Combobox";
import { describeHit, type TopologyHit } from "./topology";

export type Suggestion = Schemas["Suggestion"];

const DEBOUNCE_MS = 140;
const MAX_OPTIONS = 10;
const MAX_ELEMENTS = 5;
const NAMES = { operational_point: "Point", line: "Line", parameter: "Parameter" };

function optionOf(item: Suggestion): Option<Suggestion> {
  const lapsed = item.kind === "parameter" ? "retired" : "not valid on this day";
  const detail = [`${NAMES[item.kind]} ${item.id.trim()}`, item.dataset, item.valid === false && lapsed];
  return { item, label: item.label, detail: detail.filter(Boolean).join(" · ") };
}

async function debounce(signal: AbortSignal) {
  await new Promise((resolve) => setTimeout(resolve, DEBOUNCE_MS));
  signal.throwIfAborted();
}

/** What the register suggests for the typed text, on the time axes of the URL. */
export function useSuggestions(typed: string, kinds?: readonly Suggestion["kind"][], datasets?: string[]) {
  const query = {
    q: typed.trim(),
    limit: 20,
    dataset: datasets,
    ...timeQueryOf(useUrl()),
  };
  const { data, error, loading } = useLoad(async (signal) => {
    if (!query.q) return [];
    await debounce(signal);
    return (await body(api.GET("/api/v1/suggestions", { params: { query }, signal }))).items;
  }, query);
  // Suggestions for an earlier text are dropped, so that a quick Enter never takes one.
  const found = loading ? [] : (data ?? []).filter(({ kind }) => !kinds || kinds.includes(kind));
  const status = loading ? "Searching…" : (error?.message ?? "Nothing of that name.");
  return {
    options: found.slice(0, MAX_OPTIONS).map(optionOf),
    status: query.q ? status : undefined,
    loading,
  };
}

/** The elements of the track-level network that go by the typed text. */
export function useElementSuggestions(typed: string, dataset?: string[]): Option<TopologyHit>[] {
  const query = { q: typed.trim(), limit: MAX_ELEMENTS, dataset, ...timeQueryOf(useUrl()) };
  const { data, loading } = useLoad(async (signal) => {
    if (query.q.length < 2) return [];
    await debounce(signal);
    return (await body(api.GET("/api/v1/topology", { params: { query }, signal }))).items;
  }, query);
  return (loading ? [] : (data ?? [])).map((item) => ({
    item,
    label: item.name,
    detail: `${describeHit(item)} · ${item.dataset}`,
  }));
}
