import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { setQuery, urlWith, useUrl } from "../../../app/location";
import { Field } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { type Column, Table } from "../../../ui/Table";
import { formatMilliseconds, formatTimestamp } from "./Waterfall";

const COLUMNS: Column<Schemas["TraceSummary"]>[] = [
  { title: "Began", cell: ({ started_at }) => <time>{formatTimestamp(started_at)}</time> },
  {
    title: "Request",
    cell: ({ id, name, failed }) => (
      <>
        <a href={urlWith({ trace: id })}>{name}</a> {failed && <span class="badge bad">A step failed</span>}
      </>
    ),
  },
  { title: "Dataset", cell: ({ dataset }) => dataset ?? "–" },
  { title: "Took", numeric: true, cell: ({ duration_ms }) => formatMilliseconds(duration_ms) },
];

export function Traces() {
  const kind = useUrl().searchParams.get("kind") === "other" ? "other" : "submissions";
  const traces = useLoad(
    (signal) => body(api.GET("/api/v1/operations/traces", { params: { query: { kind } }, signal })),
    kind,
  );
  return (
    <Card
      title="Recent traces"
      actions={
        <button type="button" class="button" onClick={traces.reload}>
          Refresh
        </button>
      }
    >
      <form
        class="row filters"
        onSubmit={(event) => {
          event.preventDefault();
          setQuery({ trace: String(new FormData(event.currentTarget).get("trace")).trim() });
        }}
      >
        <Field label="Traces of">
          <select value={kind} onChange={(event) => setQuery({ kind: event.currentTarget.value })}>
            <option value="submissions">Submissions and deliveries</option>
            <option value="other">Other requests</option>
          </select>
        </Field>
        <Field label="Id of a trace or a submission">
          <input name="trace" required />
        </Field>
        <button type="submit" class="button">
          Find
        </button>
      </form>
      <Await loaded={traces}>
        {({ items }) =>
          items.length ? (
            <Table label="Recent traces" columns={COLUMNS} rows={items} />
          ) : (
            <Empty title="There are no such traces yet.">A service keeps none over a restart.</Empty>
          )
        }
      </Await>
    </Card>
  );
}
