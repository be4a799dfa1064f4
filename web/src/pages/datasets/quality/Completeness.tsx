import type { Schemas } from "../../../api/client";
import { setQuery, useUrl } from "../../../app/location";
import { KIND_LABELS } from "../../../search/catalogue";
import { formatDate, formatNumber } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { type Column, Table } from "../../../ui/Table";
import { Bar } from "./charts";

type Row = Schemas["ParameterCompleteness"];

const WORST = 10;

/** Formats a share as a percentage, rounded down so that 100 % means all. */
export const formatPercent = (share: number | null) =>
  share === null ? "–" : `${formatNumber(Math.floor(share * 1000) / 10, 1)} %`;

function shareOf({ given, not_applicable, not_yet_available, missing }: Row): number | null {
  const all = given + not_applicable + not_yet_available + missing;
  return all ? (given + not_applicable) / all : null;
}

function deadlineOf({ due_from, on_request }: Row): string {
  const day = due_from ? formatDate(due_from) : "–";
  return on_request ? `${day}; ${formatNumber(on_request)} off the TEN on request` : day;
}

const COLUMNS: Column<Row>[] = [
  {
    title: "Parameter",
    cell: (row) => (
      <div class="prose-cell">
        {row.name}
        <br />
        <small class="muted">
          {KIND_LABELS[row.element]} · {row.number}
        </small>
      </div>
    ),
  },
  {
    title: "Deadline",
    cell: (row) => <span class={row.overdue ? "badge warn" : "badge"}>{deadlineOf(row)}</span>,
  },
  {
    title: "Complete",
    numeric: true,
    cell: (row) => (
      <>
        {formatPercent(shareOf(row))}
        <Bar share={shareOf(row) ?? 0} />
      </>
    ),
  },
  { title: "Given", numeric: true, cell: (row) => formatNumber(row.given) },
  { title: "Not applicable", numeric: true, cell: (row) => formatNumber(row.not_applicable) },
  { title: "Not yet available", numeric: true, cell: (row) => formatNumber(row.not_yet_available) },
  { title: "Missing", numeric: true, cell: (row) => formatNumber(row.missing) },
];

export function Completeness({ parameters }: { parameters: Row[] }) {
  const all = useUrl().searchParams.has("parameters");
  const overdue = parameters
    .filter((row) => row.overdue)
    .sort((first, second) => second.overdue - first.overdue);
  const rows = all ? parameters : overdue.slice(0, WORST);
  return (
    <Card
      title="Completeness against the law's deadlines"
      actions={
        <button
          type="button"
          class="button small"
          aria-pressed={all}
          onClick={() => setQuery({ parameters: all ? null : "all" })}
        >
          All {formatNumber(parameters.length)} parameters
        </button>
      }
    >
      <p class="muted">
        {overdue.length
          ? `Parameters with overdue values: ${formatNumber(overdue.length)}.`
          : "No value is overdue."}
        {!all && overdue.length > WORST && ` These ${WORST} lack the most.`}
      </p>
      {rows.length > 0 && <Table label="Completeness" columns={COLUMNS} rows={rows} />}
    </Card>
  );
}
