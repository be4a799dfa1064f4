import { X } from "lucide-preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { api, body, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { fetchAllPages } from "../../../api/paging";
import { setQuery, timeQueryOf, urlWith } from "../../../app/location";
import type { PageProps } from "../../../app/pages";
import { isTopologyKind, TOPOLOGY_KINDS } from "../../../search/topology";
import { formatNumber } from "../../../ui/format";
import { Field, Options, TimeAxes } from "../../../ui/forms";
import { Card, Page } from "../../../ui/Page";
import { Await, Empty, ValidityNotice } from "../../../ui/states";
import { Pager } from "../../../ui/Table";
import { Hits } from "./Hits";

const PAGE_SIZE = 50;
const NARROWINGS = { linear_element: "On linear element", bbox: "In the area" };

export default function TopologySearchPage({ url }: PageProps) {
  const one = (name: string) => url.searchParams.get(name) || undefined;
  const kind = one("kind");
  const query = {
    q: one("q"),
    dataset: url.searchParams.getAll("dataset"),
    kind: isTopologyKind(kind) ? [kind] : [],
    linear_element: one("linear_element"),
    bbox: one("bbox"),
    cursor: one("cursor"),
    limit: PAGE_SIZE,
    ...timeQueryOf(url),
  };
  const loaded = useLoad((signal) => body(api.GET("/api/v1/topology", { params: { query }, signal })), query);
  const total = loaded.data?.total;
  const title =
    total === undefined ? "Matches" : `${formatNumber(total)} ${total === 1 ? "match" : "matches"}`;
  return (
    <Page
      title="Track-level network"
      kicker={
        <a href={withQuery("/search", { q: query.q, dataset: query.dataset, ...timeQueryOf(url) })}>Search</a>
      }
      lead="Linear elements, how they join, and the switches, signals and other things that lie on them."
      actions={<TimeAxes />}
    >
      <Card>
        <Filters q={query.q} kind={query.kind[0]} datasets={query.dataset} />
        {Object.entries(NARROWINGS).map(
          ([name, label]) =>
            one(name) && (
              <div key={name} class="row">
                <a
                  class="button small"
                  href={urlWith({ [name]: null, cursor: null })}
                  title="Remove this filter"
                >
                  {label} {one(name)} <X size={14} aria-hidden />
                </a>
              </div>
            ),
        )}
      </Card>
      <Card title={title}>
        <p class="hidden-label" role="status">
          {loaded.loading ? "Searching" : title}
        </p>
        <Await loaded={loaded}>
          {(found) => (
            <>
              {found.other_days && <ValidityNotice days={found.other_days} />}
              {found.items.length > 0 && <Hits label="Matches" hits={found.items} />}
              {!found.items.length && !found.other_days && (
                <Empty title="Nothing matches.">
                  Remove a filter. Not every dataset describes its tracks at this level.
                </Empty>
              )}
              <Pager page={found} />
            </>
          )}
        </Await>
      </Card>
    </Page>
  );
}

function Filters({ q = "", kind = "", datasets }: { q?: string; kind?: string; datasets: string[] }) {
  const published = useLoad(
    () => fetchAllPages((query) => api.GET("/api/v1/datasets", { params: { query } })),
    null,
  ).data;
  const [text, setText] = useState(q);
  useLayoutEffect(() => setText(q), [q]);
  const chosen = datasets.join(",");
  const names = new Set([chosen, ...(published ?? []).map(({ name }) => name)].filter(Boolean));
  return (
    <search>
      <form
        class="row"
        onSubmit={(event) => {
          event.preventDefault();
          setQuery({ q: text.trim(), cursor: null });
        }}
      >
        <Field label="Name or ID">
          <input
            name="q"
            type="search"
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
            maxLength={1000}
          />
        </Field>
        <Field label="Kind">
          <select
            value={kind}
            onChange={({ currentTarget }) => setQuery({ kind: currentTarget.value, cursor: null })}
          >
            <option value="">Any</option>
            <Options of={Object.entries(TOPOLOGY_KINDS).map(([value, [label]]) => [value, label])} />
          </select>
        </Field>
        <Field label="Dataset">
          <select
            value={chosen}
            onChange={({ currentTarget }) => setQuery({ dataset: currentTarget.value, cursor: null })}
          >
            <option value="">Any</option>
            <Options of={[...names].map((name) => [name])} />
          </select>
        </Field>
        <button type="submit" class="button primary">
          Search
        </button>
      </form>
    </search>
  );
}
