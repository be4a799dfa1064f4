import type { Geometry } from "geojson";
import { api, body, Problem, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { timeQueryOf, useUrl } from "../../../app/location";
import type { PageProps } from "../../../app/pages";
import { Findings } from "../../../changes/Findings";
import { KIND_LABELS, useCatalogue } from "../../../search/catalogue";
import { isTopologyKind, type TopologyKind } from "../../../search/topology";
import { formatNumber } from "../../../ui/format";
import { TimeAxes } from "../../../ui/forms";
import { Card, Page, Tabs } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { AnnouncedPeriods, Descriptions, ElementNotFound, selectedDescription } from "../Element";
import { IncompleteUrl } from "../IncompleteUrl";
import { ParameterTable } from "../parameters/ParameterTable";
import { rowsOf } from "../parameters/rows";
import { KeyFacts } from "../summary/KeyFacts";
import { Timeline } from "../Timeline";
import { Hits } from "./Hits";

type Detail = Schemas["TopologyDetail"];

const SOURCES = {
  element: "Its own geometry",
  reference: "The geometry of its net reference",
  linear_elements: "The course of its linear elements",
};

export default function TopologyElementPage({ url, path: { kind } }: PageProps) {
  const id = url.searchParams.get("id");
  if (!isTopologyKind(kind))
    return <IncompleteUrl title="Track-level network" lacks="a known kind of element" />;
  if (!id?.trim()) return <IncompleteUrl title={KIND_LABELS[kind]} lacks="the element’s ID" />;
  return <TopologyElement key={`${kind} ${id}`} kind={kind} id={id} url={url} />;
}

function TopologyElement({ kind, id, url }: { kind: TopologyKind; id: string; url: URL }) {
  const dataset = url.searchParams.get("dataset") || undefined;
  const query = { kind, id, dataset, ...timeQueryOf(url) };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/topology/lookup", { params: { query }, signal })),
    query,
  );
  const detail = selectedDescription(loaded.data?.items, url);
  return (
    <Page title={detail?.name || id} kicker={KIND_LABELS[kind]} actions={<TimeAxes />}>
      {loaded.error instanceof Problem && loaded.error.kind === "unknown-element" ? (
        <ElementNotFound target={{ topology: { kind, id } }} search="/topology" dataset={dataset} />
      ) : (
        <Await loaded={loaded}>
          {({ items }) =>
            detail && (
              <>
                <Descriptions items={items} shown={detail} />
                <KeyFacts
                  detail={detail}
                  facts={{ ID: detail.id, "Placed by": detail.located_by && SOURCES[detail.located_by] }}
                  shape={detail.geometry as Geometry | null}
                  positions={positionsOf((detail.geometry as { coordinates: unknown[] } | null)?.coordinates)}
                />
                <AnnouncedPeriods days={detail.announced_days} />
                <Content detail={detail} />
              </>
            )
          }
        </Await>
      )}
    </Page>
  );
}

function positionsOf(coordinates: unknown[] = []): [number, number][] {
  return typeof coordinates[0] === "number"
    ? [coordinates as [number, number]]
    : coordinates.flatMap((each) => positionsOf(each as unknown[]));
}

function Content({ detail }: { detail: Detail }) {
  const url = useUrl();
  const { kind, id, dataset } = detail;
  const params = { path: { name: dataset }, query: { kind, id, ...timeQueryOf(url), limit: 200 } };
  const findings = useLoad(
    (signal) =>
      body(api.GET("/api/v1/datasets/{name}/findings", { params, signal })) as Promise<
        Schemas["Page_FindingSummary_"]
      >,
    [params, detail.since_version],
  );
  const count = findings.data?.total;
  const tabs = {
    details: "Details",
    findings: count ? `Findings (${count})` : "Findings",
    timeline: "Timeline",
  };
  const tab = Object.keys(tabs).find((name) => name === url.searchParams.get("tab")) ?? "details";
  return (
    <>
      <Tabs tabs={tabs} current={tab} keep={["id", "dataset", "on", "known_at"]} />
      {tab === "details" && <Details detail={detail} />}
      {tab === "findings" && (
        <Card>
          <Await loaded={findings}>
            {({ items }) =>
              items.length ? <Findings groups={items} /> : <Empty title="The checks found nothing here." />
            }
          </Await>
        </Card>
      )}
      {tab === "timeline" && (
        <Card>
          <Timeline target={{ topology: { kind, id } }} dataset={dataset} />
        </Card>
      )}
    </>
  );
}

function Details({ detail }: { detail: Detail }) {
  const { dataset, id, relations, lying_on } = detail;
  const when = timeQueryOf(useUrl());
  const fields = detail.fields?.filter(({ key }) => key !== "id");
  const parts = [{ ...detail, fields, valid_from: null, valid_until: null, label: "Value", target: {} }];
  const lists = [
    ["Net relations", relations, "No other linear element meets it."],
    ["What lies on it", lying_on, "Nothing names it in a net reference."],
  ] as const;
  return (
    <>
      <Await loaded={useCatalogue()}>
        {(catalogue) => {
          const display = { catalogue, dataset, language: "en", hidden: [], filter: "", submitted: false };
          const rows = rowsOf(parts, display);
          return (
            rows.length > 0 && (
              <Card title="What the dataset states">
                <ParameterTable label="What the dataset states" parts={parts} rows={rows} display={display} />
              </Card>
            )
          );
        }}
      </Await>
      {detail.kind === "linear_element" &&
        lists.map(([title, { items, total }, none]) => (
          <Card key={title} title={title}>
            {total ? <Hits label={title} hits={items} /> : <p class="muted">{none}</p>}
            {total > items.length && (
              <a href={links.topologySearch({ linear_element: id, dataset, ...when })}>
                Show the rest of {formatNumber(total)} in the search
              </a>
            )}
          </Card>
        ))}
    </>
  );
}
