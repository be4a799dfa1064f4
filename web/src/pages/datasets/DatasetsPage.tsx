import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import type { PageProps } from "../../app/pages";
import { formatDate, formatNumber, formatTime } from "../../ui/format";
import { Card, Page } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { type Column, Pager, Table } from "../../ui/Table";
import { countryOf, type Dataset, useOtherValidDays } from "./dataset";
import "./datasets.css";

const COLUMNS: Column<Dataset>[] = [
  {
    title: "Dataset",
    cell: ({ name }) => (
      <a class="unbroken" href={links.dataset(name)}>
        <strong>{name}</strong>
      </a>
    ),
  },
  { title: "Country", cell: countryOf },
  { title: "Today", cell: (dataset) => <Validity key={dataset.name} dataset={dataset} /> },
  { title: "Points", numeric: true, cell: ({ counts }) => formatNumber(counts.operational_points ?? 0) },
  { title: "Sections", numeric: true, cell: ({ counts }) => formatNumber(counts.sections ?? 0) },
  { title: "Values", numeric: true, cell: ({ counts }) => formatNumber(counts.parameters ?? 0) },
  { title: "Version", numeric: true, cell: ({ version }) => version },
  { title: "Published", numeric: true, cell: ({ published_at }) => formatTime(published_at) },
];

export default function DatasetsPage({ url }: PageProps) {
  const query = { cursor: url.searchParams.get("cursor") ?? undefined, limit: 40 };
  const loaded = useLoad((signal) => body(api.GET("/api/v1/datasets", { params: { query }, signal })), query);
  return (
    <Page
      title="Datasets"
      lead="The networks in the register, each as its manager or its country published it."
    >
      <Card>
        <Await loaded={loaded}>
          {(page) =>
            page.total ? (
              <>
                <Table label="Datasets" columns={COLUMNS} rows={page.items} />
                <Pager page={page} />
              </>
            ) : (
              <Empty title="No dataset is published yet.">
                <a href="/submit">Submit the first</a>
              </Empty>
            )
          }
        </Await>
      </Card>
    </Page>
  );
}

function Validity({ dataset }: { dataset: Dataset }) {
  const { data: days, error } = useOtherValidDays(dataset);
  if (!Object.values(dataset.counts).some(Boolean)) return <span class="badge">Empty</span>;
  if (days === undefined) return <span class="muted">{error ? "Unknown" : "…"}</span>;
  if (!days) return <span class="badge good">Valid</span>;
  if (days.last_valid_day)
    return <span class="badge warn">Lapsed after {formatDate(days.last_valid_day)}</span>;
  return (
    <span class="badge">
      {days.next_valid_day ? `Valid from ${formatDate(days.next_valid_day)}` : "Not valid"}
    </span>
  );
}
