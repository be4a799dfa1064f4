import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { navigate, urlWith } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { type Catalogue, findParameter, useCatalogue } from "../../search/catalogue";
import { SearchBox, type Suggestion } from "../../search/SearchBox";
import { hitLink } from "../../search/topology";
import { formatNumber } from "../../ui/format";
import { TimeAxes } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";
import { Await, Empty, Spinner, ValidityNotice } from "../../ui/states";
import { Pager } from "../../ui/Table";
import { Chips } from "./Chips";
import { Exports } from "./Exports";
import { Facets } from "./Facets";
import { FilterBuilder } from "./FilterBuilder";
import { COLLECTIONS, type Collection, collectionOf, find, refine, type Search, searchOf } from "./query";
import { Results } from "./Results";
import { SortAndColumns } from "./SortAndColumns";
import "./search-page.css";

const NAMES = Object.keys(COLLECTIONS) as Collection[];

/** The search in another collection, without the parameters that say nothing of that one. */
function searchInCollection(collection: Collection, url: URL, catalogue?: Catalogue) {
  const fits = (text: string) => {
    const parameter = findParameter(catalogue, /^-?([\w.]*)/.exec(text)?.[1] ?? "");
    return !parameter || COLLECTIONS[collection].kinds.includes(parameter.element);
  };
  const kept = ["where", "column", "facet", "sort", "filter"].map((name) => [
    name,
    url.searchParams.getAll(name).filter(fits),
  ]);
  return { ...Object.fromEntries(kept), in: collection, cursor: null };
}

export default function SearchPage({ url }: PageProps) {
  const collection = collectionOf(url);
  const search = searchOf(url);
  const catalogue = useCatalogue().data;
  const shared = { collection, search, catalogue };
  const when = { on: search.on, known_at: search.known_at };

  function follow({ kind, id }: Suggestion) {
    if (kind === "operational_point") return navigate(links.point(id, when));
    if (kind === "line") return refine({ q: null, line: id, sort: "kilometre" });
    const element = catalogue?.get(id)?.element;
    const home = [collection, ...NAMES].find((name) => element && COLLECTIONS[name].kinds.includes(element));
    refine({ ...searchInCollection(home ?? collection, url, catalogue), filter: id });
  }

  return (
    <Page
      title="Search"
      lead="Find infrastructure by name, by line or by any parameter of the register."
      actions={<TimeAxes />}
    >
      <Card>
        <SearchBox
          value={search.q}
          onChooseElement={(hit) => navigate(hitLink(hit, when))}
          onChoose={follow}
          onSearch={(q) => refine({ q })}
        />
        <nav class="tabs search-kinds" aria-label="What to search">
          {NAMES.map((name) => (
            <a
              key={name}
              href={urlWith(searchInCollection(name, url, catalogue))}
              aria-current={name === collection ? "page" : undefined}
            >
              {COLLECTIONS[name].label}
            </a>
          ))}
          <a
            href={links.topologySearch({ q: search.q, dataset: search.dataset, bbox: search.bbox, ...when })}
          >
            Track-level network
          </a>
        </nav>
        <FilterBuilder
          collection={collection}
          search={search}
          parameter={catalogue?.get(url.searchParams.get("filter") ?? "")}
        />
        <Chips search={search} catalogue={catalogue} />
      </Card>
      <div class="search-layout">
        <Matches key={collection} {...shared} cursor={url.searchParams.get("cursor") ?? undefined} />
        <Facets {...shared} counted={url.searchParams.getAll("facet")} />
      </div>
    </Page>
  );
}

function Matches({
  cursor,
  ...shared
}: {
  collection: Collection;
  search: Search;
  catalogue?: Catalogue;
  cursor?: string;
}) {
  const { collection, search } = shared;
  const loaded = useLoad((signal) => find(collection, { ...search, cursor }, signal), [search, cursor]);
  const total = loaded.data?.total;
  const { one, label } = COLLECTIONS[collection];
  const title =
    total === undefined ? label : `${formatNumber(total)} ${total === 1 ? one : label.toLowerCase()}`;
  return (
    <Card title={title} actions={total ? <Exports collection={collection} search={search} /> : undefined}>
      <div class="hidden-label">
        {loaded.loading ? <Spinner label="Searching" /> : <p role="status">{title}</p>}
      </div>
      <SortAndColumns {...shared} />
      <Await loaded={loaded}>
        {(found) => (
          <>
            {found.approximate && <p class="notice">Nothing is spelt “{search.q}”. These come close.</p>}
            {found.other_days && <ValidityNotice days={found.other_days} />}
            {found.items.length > 0 && <Results {...shared} hits={found.items} />}
            {!found.items.length && !found.other_days && (
              <Empty title="Nothing matches.">Remove a filter, or try fewer words.</Empty>
            )}
            <Pager page={found} />
          </>
        )}
      </Await>
    </Card>
  );
}
