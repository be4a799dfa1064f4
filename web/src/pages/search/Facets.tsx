import type { Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { type Catalogue, findParameter } from "../../search/catalogue";
import { ParameterField } from "../../search/ParameterField";
import { countryName, formatNumber, humanise } from "../../ui/format";
import { Failure } from "../../ui/states";
import { buildCondition, formatValue } from "./conditions";
import { COLLECTIONS, type Collection, find, refine, type Search, toggled } from "./query";

const FILTERS = ["country", "dataset", "manager"] as const;
const SHOWN_AT_FIRST = 6;

interface Props {
  collection: Collection;
  search: Search;
  /** The parameters that are counted as well. */
  counted: string[];
  catalogue?: Catalogue;
}

/** Counts over the whole result. They load beside the list, which never waits for them. */
export function Facets({ collection, search, counted, catalogue }: Props) {
  const query = { ...search, column: null, sort: null, limit: 1, facet: [...FILTERS, ...counted] };
  const { data, error, loading } = useLoad((signal) => find(collection, query, signal), [collection, query]);
  const facets = data?.facets ?? {};
  const repeatsCountry = (name: string) =>
    name === "dataset" &&
    !search.dataset.length &&
    JSON.stringify(facets.dataset) === JSON.stringify(facets.country);
  return (
    <aside class="stack facets" aria-label="Narrow the result" aria-busy={loading}>
      {FILTERS.filter((name) => facets[name]?.length && !repeatsCountry(name)).map((name) => (
        <Facet
          key={name}
          title={humanise(name)}
          counts={(facets[name] ?? []).map((each) =>
            name === "country" ? { ...each, label: countryName(each.value) } : each,
          )}
          chosen={(value) => search[name].includes(value)}
          toggle={(value) => refine({ [name]: toggled(search[name], value) })}
        />
      ))}
      {counted.map((name) => {
        const parameter = findParameter(catalogue, name);
        const condition = (value: string) => buildCondition(name, "=", [value]);
        return (
          <Facet
            key={name}
            title={parameter?.name ?? name}
            counts={(facets[name] ?? []).map((each) => ({
              ...each,
              label: each.label === each.value ? formatValue(parameter, each.value) : each.label,
            }))}
            chosen={(value) => search.where.includes(condition(value))}
            toggle={(value) => refine({ where: toggled(search.where, condition(value)) })}
            remove={() => refine({ facet: toggled(counted, name) })}
          />
        );
      })}
      {counted.length > 0 && <Failure error={error} />}
      <ParameterField
        label="Count by a parameter"
        value=""
        elements={COLLECTIONS[collection].kinds}
        onChange={(number) => refine({ facet: [...new Set([...counted, number])] })}
      />
    </aside>
  );
}

function Facet(props: {
  title: string;
  counts: Schemas["FacetCount"][];
  chosen: (value: string) => boolean;
  toggle: (value: string) => void;
  remove?: () => void;
}) {
  const lines = props.counts.map(({ value, label, count: matches }) => (
    <label key={value}>
      <input type="checkbox" checked={props.chosen(value)} onChange={() => props.toggle(value)} />
      <span>{label}</span>
      <span class="numeric muted">{formatNumber(matches)}</span>
    </label>
  ));
  return (
    <fieldset>
      <legend>{props.title}</legend>
      {lines.slice(0, SHOWN_AT_FIRST)}
      {lines.length > SHOWN_AT_FIRST && (
        <details>
          <summary class="muted">{lines.length - SHOWN_AT_FIRST} more</summary>
          {lines.slice(SHOWN_AT_FIRST)}
        </details>
      )}
      {props.remove && (
        <button type="button" class="button small quiet" onClick={props.remove}>
          Stop counting
        </button>
      )}
    </fieldset>
  );
}
