/** What the pages of points and of sections have in common. */

import { CalendarClock } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { api, body, Problem, type Schemas } from "../../api/client";
import { type LoadState, useLoad } from "../../api/hooks";
import { timeQueryOf, urlWith, useUrl } from "../../app/location";
import type { Target } from "../../changes/EditValue";
import { Findings } from "../../changes/Findings";
import { StructureEdits } from "../../changes/structure/StructureEdits";
import { successionOf, useRenamedAddress } from "../../changes/structure/Succession";
import { RestrictionsAt } from "../../restrictions/RestrictionList";
import { useCatalogue } from "../../search/catalogue";
import { formatDate } from "../../ui/format";
import { Card, Tabs } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Documents, referencesOf } from "./Documents";
import { DIAGRAM_QUERY } from "./diagram/TrackDiagram";
import { Parameters } from "./parameters/Parameters";
import { type Detail, partsOf } from "./parts";
import { type Subject, Timeline } from "./Timeline";
import "./elements.css";

const KEPT_QUERY = [
  ...DIAGRAM_QUERY,
  "id",
  "line",
  "start",
  "end",
  "dataset",
  "on",
  "known_at",
  "lang",
  "hide",
  "submitted",
];

type Described = Pick<Detail, "dataset">;

/** The description that the URL names, or else the first. */
export function selectedDescription<D extends Described>(items: D[] | undefined, url: URL): D | undefined {
  return items?.find(({ dataset }) => dataset === url.searchParams.get("dataset")) ?? items?.[0];
}

interface Props<D> {
  target: Target;
  loaded: LoadState<{ items: D[] }>;
  essentials: (detail: D) => ComponentChildren;
}

export function Element<D extends Detail>({ target, loaded, essentials }: Props<D>) {
  const url = useUrl();
  const detail = selectedDescription(loaded.data?.items, url);
  const succession = successionOf(loaded.error);
  useRenamedAddress(loaded.error);
  if (succession)
    return (
      <Card>
        {loaded.error instanceof Problem && loaded.error.kind !== "unknown-element" && (
          <p>{loaded.error.message}</p>
        )}
        <Timeline target={target} />
      </Card>
    );
  if (loaded.error instanceof Problem && loaded.error.kind === "unknown-element")
    return <ElementNotFound target={target} />;
  return (
    <Await loaded={loaded}>
      {({ items }) =>
        detail && (
          <>
            <Descriptions items={items} shown={detail} />
            {essentials(detail)}
            <StructureEdits dataset={detail.dataset} target={target} onPublished={loaded.reload} />
            <RestrictionsAt dataset={detail.dataset} place={target} look="card" />
            <AnnouncedPeriods days={detail.announced_days} />
            <Content key={detail.dataset} detail={detail} target={target} reload={loaded.reload} />
          </>
        )
      }
    </Await>
  );
}

/** Says that the element was not found, and offers its timeline, which a withdrawn element still has. */
export function ElementNotFound({
  target,
  dataset,
  search = "/search",
}: {
  target: Subject;
  dataset?: string;
  search?: string;
}) {
  const { known_at } = timeQueryOf(useUrl());
  const timeline = useUrl().searchParams.get("tab") === "timeline";
  return (
    <Card>
      <Empty
        title={known_at ? "The register did not hold this at that time." : "The register does not hold this."}
      >
        <a href={search}>Search for it</a>, or{" "}
        <a href={urlWith({ tab: "timeline" })}>see whether it was withdrawn</a>.
      </Empty>
      {timeline && <Timeline target={target} dataset={dataset} />}
    </Card>
  );
}

export function Descriptions({ items, shown }: { items: Described[]; shown: Described }) {
  const datasets = [...new Set(items.map(({ dataset }) => dataset))];
  const asked = useUrl().searchParams.get("dataset");
  if (datasets.length < 2) {
    if (!asked || asked === shown.dataset) return null;
    return (
      <p class="notice warn">
        Dataset {asked} does not describe this on the chosen day, but {shown.dataset} does.
      </p>
    );
  }
  return (
    <nav class="notice descriptions" aria-label="Descriptions">
      <span>{datasets.length} datasets describe this, each from its own side.</span>
      {datasets.map((dataset) => (
        <a
          key={dataset}
          class="button small"
          href={urlWith({ dataset, part: null, cursor: null })}
          aria-current={dataset === shown.dataset}
        >
          As {dataset} describes it
        </a>
      ))}
    </nav>
  );
}

export function AnnouncedPeriods({ days }: { days: string[] }) {
  if (!days.length) return null;
  return (
    <nav class="notice" aria-label="Announced periods">
      <CalendarClock size={18} aria-hidden />
      <span>The manager has announced data that applies from a later day.</span>
      {days.map((on) => (
        <a key={on} class="button small" href={urlWith({ on })}>
          From {formatDate(on)}
        </a>
      ))}
    </nav>
  );
}

function Content({ detail, target, reload }: { detail: Detail; target: Target; reload: () => void }) {
  const url = useUrl();
  const { dataset } = detail;
  const catalogue = useCatalogue();
  const parts = partsOf(detail, target);
  const params = {
    path: { name: dataset },
    query: { point: target.point, ...target.section, ...timeQueryOf(url), limit: 200 },
  };
  const findings = useLoad(
    (signal) =>
      body(api.GET("/api/v1/datasets/{name}/findings", { params, signal })) as Promise<
        Schemas["Page_FindingSummary_"]
      >,
    [params, detail.since_version],
  );
  const counted = (label: string, total?: number) => (total ? `${label} (${total})` : label);
  const tabs = {
    parameters: "Parameters",
    findings: counted("Findings", findings.data?.total),
    documents: counted("Documents", referencesOf(parts).size),
    timeline: "Timeline",
  };
  const tab = Object.keys(tabs).find((name) => name === url.searchParams.get("tab")) ?? "parameters";
  return (
    <>
      <Tabs tabs={tabs} current={tab} keep={KEPT_QUERY} />
      {tab === "parameters" ? (
        <Await loaded={catalogue}>
          {(known) => (
            <Parameters
              dataset={dataset}
              parts={parts}
              lastDay={detail.valid_until}
              catalogue={known}
              onPublished={reload}
            />
          )}
        </Await>
      ) : (
        <Card>
          {tab === "findings" && (
            <Await loaded={findings}>
              {({ items }) =>
                items.length ? <Findings groups={items} /> : <Empty title="The checks found nothing here." />
              }
            </Await>
          )}
          {tab === "documents" && <Documents dataset={dataset} parts={parts} />}
          {tab === "timeline" && <Timeline target={target} dataset={dataset} />}
        </Card>
      )}
    </>
  );
}
