/** Search, the choice of colours, the legend and time. */

import { ChevronDown } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { api, body, withQuery } from "../../../api/client";
import { type LoadState, useLoad } from "../../../api/hooks";
import { navigate, setQuery, urlWith } from "../../../app/location";
import type { MapLibre } from "../../../map/BaseMap";
import { SearchBox, type Suggestion } from "../../../search/SearchBox";
import { humanise } from "../../../ui/format";
import { Options } from "../../../ui/forms";
import { Await, Empty } from "../../../ui/states";
import { select } from "../selection/Pointer";
import { type Legend, type Scope, THEMES } from "../view";
import { MapLegend, ValidityNotices } from "./MapLegend";
import { TimeControls } from "./TimeControls";

const isWide = () => matchMedia("(min-width: 761px)").matches;

function ParameterChoice({ colour }: { colour: string }) {
  const { data } = useLoad(
    () => body(api.GET("/api/v1/parameters", { params: { query: { limit: 1000 } } })),
    null,
  );
  const groups = new Map<string, { number: string; name: string }[]>();
  for (const parameter of data?.items ?? []) {
    const group = `${humanise(parameter.element)}: ${parameter.group}`;
    groups.set(group, [...(groups.get(group) ?? []), parameter]);
  }
  return (
    <select
      aria-label="Colour by a parameter"
      value={data?.items.some(({ number }) => number === colour) ? colour : ""}
      onChange={({ currentTarget }) => setQuery({ colour: currentTarget.value })}
    >
      <option value="">Any other parameter…</option>
      {[...groups].map(([group, parameters]) => (
        <optgroup key={group} label={group}>
          <Options of={parameters.map(({ number, name }) => [number, name])} />
        </optgroup>
      ))}
    </select>
  );
}

function Contents({ legend, scope }: { legend: Legend; scope: Scope }) {
  if (legend.datasets.length)
    return (
      <>
        <ValidityNotices legend={legend} />
        <MapLegend legend={legend} />
      </>
    );
  if (scope.known_at || scope.dataset.length)
    return <Empty title="No such dataset was published at this time." />;
  return (
    <Empty title="The register is empty.">
      <a class="button primary" href="/submit">
        Submit the first dataset
      </a>
    </Empty>
  );
}

export function Panel({
  map,
  colour,
  scope,
  legend,
  children,
}: {
  map?: MapLibre;
  colour: string;
  scope: Scope;
  legend: LoadState<Legend>;
  children: ComponentChildren;
}) {
  const [open, setOpen] = useState(isWide);

  function choose({ kind, id, dataset, latitude, longitude }: Suggestion) {
    if (kind === "parameter") return setQuery({ colour: id });
    if (kind === "line") return navigate(withQuery("/search", { ...scope, line: id }));
    if (!isWide()) setOpen(false);
    select({ id, dataset: dataset ?? undefined });
    if (longitude && latitude && Math.abs(latitude) < 90)
      map?.flyTo({ center: [longitude, latitude], zoom: 11, duration: 900 });
  }
  return (
    <section class="map-panel" aria-label="Map settings" data-open={String(open)}>
      <div class="map-search">
        <SearchBox onChoose={choose} datasets={scope.dataset} />
        <button
          type="button"
          class="button quiet"
          aria-label="Colours, legend and time"
          aria-expanded={open}
          onClick={() => setOpen(!open)}
        >
          <ChevronDown size={18} aria-hidden />
        </button>
      </div>
      <div class="map-settings">
        <fieldset class="map-pair" aria-label="Colour by a theme">
          {Object.entries(THEMES).map(([name, label]) => (
            <button
              key={name}
              type="button"
              class="button small"
              aria-pressed={name === colour}
              onClick={() => setQuery({ colour: name })}
            >
              {label}
            </button>
          ))}
          <ParameterChoice colour={colour} />
        </fieldset>
        <Await loaded={legend}>{(data) => <Contents legend={data} scope={scope} />}</Await>
        {children}
        {scope.dataset.length > 0 && (
          <small class="muted">
            Only {scope.dataset.join().replaceAll(",", ", ")}.{" "}
            <a href={urlWith({ dataset: null })}>Show all datasets</a>
          </small>
        )}
        <TimeControls legend={legend.data} />
      </div>
    </section>
  );
}
