import { pluralise } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Empty } from "../../ui/states";
import { Table } from "../../ui/Table";
import { download, type Result, type Solution, type Term } from "./sparql";

const ROWS_SHOWN = 500;
const CHARACTERS_SHOWN = 100_000;
const NUMBER = /#(integer|decimal|double|float)$/;
const ERA_TERM = /^http:\/\/data\.europa\.eu\/949\/(?=\w+$)/;
const COUNTRY = "http://publications.europa.eu/resource/authority/country/";

const TABLE_FILES = [
  ["CSV", "text/csv", "csv"],
  ["TSV", "text/tab-separated-values", "tsv"],
  ["JSON", "application/sparql-results+json", "json"],
] as const;
const GRAPH_FILES = [
  ["Turtle", "text/turtle", "ttl"],
  ["N-Triples", "application/n-triples", "nt"],
] as const;

export function Results({ query, result }: { query: string; result: Result }) {
  if (result.kind === "boolean") return <Card title={result.value ? "Yes" : "No"} />;
  const downloads = (result.kind === "graph" ? GRAPH_FILES : TABLE_FILES).map(([label, type, extension]) => (
    <ActionButton key={label} act={() => download(query, type, `result.${extension}`)}>
      Download {label}
    </ActionButton>
  ));
  if (result.kind === "graph") {
    return (
      <Card title="Triples" actions={downloads}>
        <textarea
          class="sparql"
          aria-label="Triples"
          readOnly
          rows={20}
          value={result.turtle.slice(0, CHARACTERS_SHOWN)}
        />
        {result.turtle.length > CHARACTERS_SHOWN && (
          <p class="muted">This is the start. A download has all.</p>
        )}
      </Card>
    );
  }
  const { variables, rows } = result;
  if (!rows.length) return <Empty title="No rows">Nothing in the register matches this query.</Empty>;
  const shown = rows.slice(0, ROWS_SHOWN);
  const columns = variables.map((title) => ({
    title,
    cell: (row: Solution) => <Cell term={row[title]} />,
    numeric: shown.some((row) => NUMBER.test(row[title]?.datatype ?? "")),
  }));
  return (
    <Card title={pluralise(rows.length, "row")} actions={downloads}>
      <Table label="Results" columns={columns} rows={shown} />
      {rows.length > ROWS_SHOWN && <p class="muted">These are the first {ROWS_SHOWN}. A download has all.</p>}
    </Card>
  );
}

function Cell({ term }: { term?: Term }) {
  if (!term) return null;
  if (term.type !== "uri") return <>{typeof term.value === "string" ? term.value : "A quoted triple"}</>;
  return <code title={term.value}>{term.value.replace(ERA_TERM, "era:").replace(COUNTRY, "country:")}</code>;
}
