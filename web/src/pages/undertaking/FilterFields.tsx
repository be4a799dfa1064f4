import { X } from "lucide-preact";
import { api, type Schemas } from "../../api/client";
import { useLoad } from "../../api/loading";
import { KINDS } from "../../changes/Differences";
import { parameterNamed, useCatalogue } from "../../search/catalogue";
import { ParameterField } from "../../search/ParameterField";
import { PointField } from "../../search/PointField";
import { Field } from "../../ui/forms";
import { everyPage } from "../route/trains";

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
};
type List = keyof typeof LISTS;

const USUAL_KINDS: Schemas["DifferenceKind"][] = ["added", "withdrawn", "values"];

const useSavedRoutes = (wanted: boolean) =>
  useLoad(
    async () => (wanted ? everyPage((query) => api.GET("/api/v1/saved-routes", { params: { query } })) : []),
    wanted,
  ).data;

/** Each value of the filter, with its name in words. */
function useTerms(filter: Filter) {
  const catalogue = useCatalogue().data;
  const routes = useSavedRoutes(!!filter.saved_routes?.length);
  const named: Partial<Record<List, (value: string) => string | undefined>> = {
    parameters: (value) => parameterNamed(catalogue, value)?.name,
    saved_routes: (value) => routes?.find((each) => each.id === value)?.name ?? "…",
  };
  return (Object.keys(LISTS) as List[]).flatMap((list) =>
    (filter[list] ?? []).map((value) => ({
      list,
      value,
      text: `${LISTS[list]}: ${named[list]?.(value) ?? value}`,
    })),
  );
}

export function FilterInWords({ filter }: { filter: Filter }) {
  const texts = [
    ...useTerms(filter).map((term) => term.text),
    ...(filter.sections ?? []).map(({ start, end }) => `Section: ${start} to ${end}`),
    ...(filter.area ? ["Within an area"] : []),
  ];
  return <>{texts.map((text) => ` · ${text}`)}</>;
}

interface Props {
  topic: Schemas["SubscriptionTopic"];
  filter: Filter;
  onChange: (filter: Filter) => void;
}

export function FilterFields({ topic, filter, onChange }: Props) {
  const datasets = useLoad(
    () => everyPage((query) => api.GET("/api/v1/datasets", { params: { query } })),
    null,
  ).data;
  const routes = useSavedRoutes(true);
  const groups = new Set([...(useCatalogue().data?.values() ?? [])].flatMap((each) => each.group ?? []));
  const kinds = filter.kinds ?? USUAL_KINDS;
  const put = (list: List, values: string[]) =>
    onChange({ ...filter, [list]: values.length ? values : null });

  function add(list: List, value: string) {
    if (value.trim()) put(list, [...new Set([...(filter[list] ?? []), value.trim()])]);
  }

  const choice = (list: List, options: string[][] = []) => (
    <Field label={LISTS[list]}>
      <select value="" onChange={(event) => add(list, event.currentTarget.value)}>
        <option value="">{filter[list]?.length ? "Add another" : "Any"}</option>
        {options.map(([value, label = value]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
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
            <ParameterField label="Parameter" value="" onChange={(number) => add("parameters", number)} />
          </>
        )}
      </div>
      <div class="row">
        {useTerms(filter).map(({ list, value, text }) => (
          <button
            key={list + value}
            type="button"
            class="button small inbox-term"
            aria-label={`Remove ${text}`}
            onClick={() => put(list, filter[list]?.filter((each) => each !== value) ?? [])}
          >
            {text} <X size={14} aria-hidden />
          </button>
        ))}
      </div>
      {topic === "changes" && (
        <div class="row">
          {(Object.keys(KINDS) as typeof kinds).map((kind) => (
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
              {KINDS[kind].label}
            </label>
          ))}
        </div>
      )}
    </>
  );
}
