import type { Schemas } from "../../../api/client";
import { urlWith } from "../../../app/location";
import { formatTime, humanise } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { type Column, Table } from "../../../ui/Table";

type Row = Schemas["Holdup"] & { consumer: string };

const COLUMNS: Column<Row>[] = [
  { title: "Dataset", cell: ({ dataset }) => dataset ?? "All" },
  { title: "Consumer", cell: ({ consumer }) => humanise(consumer) },
  { title: "Since", cell: ({ since }) => formatTime(since) },
  {
    title: "Outlook",
    cell: ({ transient }) => (
      <span class={transient ? "badge warn" : "badge bad"}>{transient ? "May pass" : "Needs a fix"}</span>
    ),
  },
  {
    title: "Cause",
    cell: ({ error, cause }) => (
      <>
        {error}
        <small>{cause}</small>
      </>
    ),
  },
  {
    title: "Trace",
    cell: ({ trace_id: id }) => (id ? <a href={urlWith({ trace: id })}>Show the trace</a> : "–"),
  },
];

/** The events that keep failing, if there are any. */
export function Holdups({ consumers }: { consumers: Schemas["ConsumerStatus"][] }) {
  const rows = consumers.flatMap(({ name, holdups = [] }) =>
    holdups.map((holdup) => ({ ...holdup, consumer: name })),
  );
  if (!rows.length) return null;
  return (
    <Card title="Held-up datasets">
      <p>
        Nothing is lost. Each event is tried again until its cause is removed, and the dataset's later events
        wait behind it. The runbook's entry DatasetHeldUp says what to do.
      </p>
      <Table label="Held-up datasets" columns={COLUMNS} rows={rows} />
    </Card>
  );
}
