import { X } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { fetchAllPages } from "../../../api/paging";
import { DIFFERENCE_KINDS } from "../../../changes/Differences";
import { findParameter, KIND_LABELS, type Kind, useCatalogue } from "../../../search/catalogue";
import { ParameterField } from "../../../search/ParameterField";
import { fetchPointName, PointField } from "../../../search/PointField";
import { TOPOLOGY_KINDS } from "../../../search/topology";
import { Field, Options } from "../../../ui/forms";
import { AreaFields, describeArea, SectionFields } from "./PlaceFields";

type Filter = Schemas["Filter"];

const LISTS = {
  datasets: "Dataset",
  countries: "Country",
  managers: "Manager",
  lines: "Line",
  points: "Point",
  saved_routes: "Watched route",
  parameters: "Parameter",
  groups: "Subject",
  elements: "Kind of element",
};
type List = keyof typeof LISTS;

// Each name costs a request, and a program may have listed thousands of points.
const MAX_NAMED_POINTS = 12;
const ELEMENT_KINDS = ["operational_point", "section", ...Object.keys(TOPOLOGY_KINDS)] as Kind[];
const USUAL_KINDS: Schemas["DifferenceKind"][] = ["added", "withdrawn", "values"];

const useSavedRoutes = (wanted: boolean) =>
  useLoad(
    async () =>
      wanted ? fetchAllPages((query) => api.GET("/api/v1/saved-routes", { params: { query } })) : [],
    wanted,
  ).data;

/** Each value of the filter in words, and the change that takes it out. */
function useFilterChips(filter: Filter): { text: string; removal: Filter }[] {
  const point = usePointNames(filter);
  const catalogue = useCatalogue().data;
  const routes = useSavedRoutes(!!filter.saved_routes?.length);
  const named: Partial<Record<List, (value: string) => string | undefined>> = {
    points: point,
    elements: (value) => KIND_LABELS[value as Kind],
    parameters: (value) => findParameter(catalogue, value)?.name,
    saved_routes: (value) => routes?.find((each) => each.id === value)?.name ?? "…",
  };
  const without = <T,>(values: T[], value: T) =>
    values.length > 1 ? values.filter((each) => each !== value) : null;
  const sections = filter.sections ?? [];
  return [
    ...(Object.keys(LISTS) as List[]).flatMap((list) =>
      ((filter[list] ?? []) as string[]).map((value, _, values) => ({
        text: `${LISTS[list]}: ${named[list]?.(value) ?? value}`,
        removal: { [list]: without(values, value) },
      })),
    ),
    ...sections.map((section) => ({
      text: `Section: ${point(section.start)} – ${point(section.end)}${section.line ? ` on line ${section.line}` : ""}`,
      removal: { sections: without(sections, section) },
    })),
    ...(filter.area ? [{ text: describeArea(filter.area), removal: { area: null } }] : []),
  ];
}

function usePointNames({ points, sections }: Filter) {
  const ids = [
    ...new Set([...(points ?? []), ...(sections ?? []).flatMap(({ start, end }) => [start, end])]),
  ].slice(0, MAX_NAMED_POINTS);
  const names = useLoad(
    async (signal) =>
      new Map(await Promise.all(ids.map(async (id) => [id, await fetchPointName(id, signal)] as const))),
    ids,
  ).data;
  return (id: string) => names?.get(id) ?? id;
}

export function FilterSummary({ filter }: { filter: Filter }) {
  return <>{useFilterChips(filter).map(({ text }) => ` · ${text}`)}</>;
}

/** What the filter names and the register does not have. */
export function FilterWarnings({ warnings = [] }: { warnings?: string[] }) {
  return warnings.map((warning) => (
    <p key={warning} class="notice warn" role="status">
      {warning}
    </p>
  ));
}

interface Props {
  topic: Schemas["SubscriptionTopic"];
  filter: Filter;
  onChange: (filter: Filter) => void;
}

export function FilterFields({ topic, filter, onChange }: Props) {
  const datasets = useLoad(
    () => fetchAllPages((query) => api.GET("/api/v1/datasets", { params: { query } })),
    null,
  ).data;
  const routes = useSavedRoutes(true);
  const groups = new Set([...(useCatalogue().data?.values() ?? [])].flatMap((each) => each.group ?? []));
  const kinds = filter.kinds ?? USUAL_KINDS;
  const [areasRemoved, setAreasRemoved] = useState(0);

  function add(list: List, value: string) {
    if (value.trim()) onChange({ ...filter, [list]: [...new Set([...(filter[list] ?? []), value.trim()])] });
  }

  const choice = (list: List, options: string[][] = []) => (
    <Field label={LISTS[list]}>
      <select value="" onChange={(event) => add(list, event.currentTarget.value)}>
        <option value="">{filter[list]?.length ? "Add another" : "Any"}</option>
        <Options of={options} />
      </select>
    </Field>
  );
  const typed = (list: List, placeholder: string) => (
    <Field label={LISTS[list]}>
      <input
        placeholder={placeholder}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          event.currentTarget.dispatchEvent(new Event("change"));
        }}
        onChange={({ currentTarget: input }) => {
          add(list, input.value);
          input.value = "";
        }}
      />
    </Field>
  );

  return (
    <>
      <div class="inbox-fields">
        {topic !== "route_verdicts" &&
          choice(
            "datasets",
            datasets?.map((each) => [each.name]),
          )}
        {topic !== "confirmations" &&
          choice(
            "saved_routes",
            routes?.map((each) => [each.id, each.name]),
          )}
        {topic === "changes" && (
          <>
            {typed("countries", "Such as CZ")}
            {typed("managers", "Its four-character code")}
            {typed("lines", "Its national identifier")}
            <PointField label="Point" value="" onChange={(id) => add("points", id)} />
            {choice(
              "groups",
              [...groups].sort().map((each) => [each]),
            )}
            {choice(
              "elements",
              ELEMENT_KINDS.map((kind) => [kind, KIND_LABELS[kind]]),
            )}
            <ParameterField label="Parameter" value="" onChange={(number) => add("parameters", number)} />
            <SectionFields
              onAdd={(section) => onChange({ ...filter, sections: [...(filter.sections ?? []), section] })}
            />
          </>
        )}
      </div>
      {topic === "changes" && !filter.area?.coordinates && (
        <AreaFields
          key={areasRemoved}
          area={filter.area}
          onChange={(area) => onChange({ ...filter, area })}
        />
      )}
      <div class="row">
        {useFilterChips(filter).map(({ text, removal }, index) => (
          <button
            key={index}
            type="button"
            class="button small inbox-term"
            aria-label={`Remove ${text}`}
            onClick={() => {
              if ("area" in removal) setAreasRemoved(areasRemoved + 1);
              onChange({ ...filter, ...removal });
            }}
          >
            {text} <X size={14} aria-hidden />
          </button>
        ))}
      </div>
      {topic === "changes" && (
        <div class="row">
          {(Object.keys(DIFFERENCE_KINDS) as typeof kinds).map((kind) => (
            <label key={kind}>
              <input
                type="checkbox"
                checked={kinds.includes(kind)}
                disabled={kinds.length === 1 && kinds.includes(kind)}
                onChange={({ currentTarget: { checked } }) =>
                  onChange({
                    ...filter,
                    kinds: checked ? [...kinds, kind] : kinds.filter((each) => each !== kind),
                  })
                }
              />{" "}
              {DIFFERENCE_KINDS[kind].label}
            </label>
          ))}
        </div>
      )}
    </>
  );
}
