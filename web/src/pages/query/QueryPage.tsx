import { Info, Play } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { api, body, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { navigate, useUrl } from "../../app/location";
import { formatNumber, formatTime } from "../../ui/format";
import { Card, Page } from "../../ui/Page";
import { Await, Failure, Spinner } from "../../ui/states";
import { Table } from "../../ui/Table";
import { EXAMPLES } from "./examples";
import { Results } from "./Results";
import { runQuery } from "./sparql";
import "./query-page.css";

export default function QueryPage() {
  const { searchParams } = useUrl();
  const example = EXAMPLES.find(({ name }) => name === searchParams.get("example"));
  const query = searchParams.get("query") ?? example?.query;
  const shown = query ?? EXAMPLES[0]?.query ?? "";
  const [draft, setDraft] = useState(shown);
  useEffect(() => setDraft(shown), [shown]);
  const answer = useLoad(async (signal) => (query ? await runQuery(query, signal) : null), query);
  const status = useLoad((signal) => body(api.GET("/api/v1/sparql/status", { signal })), answer.loading);
  const limits = status.data?.limits;

  function run(event: Event) {
    event.preventDefault();
    if (draft === query) answer.reload();
    else navigate(withQuery("/query", { query: draft }));
  }

  return (
    <Page
      title="Query"
      lead={`Ask in SPARQL, in ERA's vocabulary 3.0 or 3.1. Programs use ${location.origin}/sparql.`}
    >
      <div class="query-desk">
        <Card>
          <form class="stack" onSubmit={run}>
            <textarea
              class="sparql"
              aria-label="SPARQL query"
              rows={17}
              required
              spellcheck={false}
              autocapitalize="off"
              value={draft}
              onInput={(event) => setDraft(event.currentTarget.value)}
              onKeyDown={(event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run(event)}
            />
            <div class="row">
              <button type="submit" class="button primary">
                <Play size={16} aria-hidden /> Run
              </button>
              <small class="muted">
                Ctrl+Enter runs it too.
                {limits &&
                  ` A query is stopped after ${limits.seconds} s or at ${formatNumber(limits.memory_mib)} MiB.`}
              </small>
            </div>
          </form>
        </Card>
        <Card title="Examples">
          <nav class="query-examples" aria-label="Examples">
            {EXAMPLES.map(({ name, title }) => (
              <a
                key={name}
                href={`/query?example=${name}`}
                aria-current={name === example?.name || undefined}
              >
                {title}
              </a>
            ))}
          </nav>
        </Card>
      </div>
      <div class="stack" aria-live="polite">
        {query && answer.loading && <Spinner label="Running the query" />}
        {!answer.loading && <Failure error={answer.error} />}
        {query && !answer.loading && answer.data?.notice && (
          <div class="notice warn" role="status">
            <Info size={18} aria-hidden />
            <span>{answer.data.notice}</span>
          </div>
        )}
        {query && !answer.loading && answer.data && <Results query={query} result={answer.data} />}
      </div>
      <Card title="Versions held">
        <p class="muted">A new version arrives here a little after it is published, and always whole.</p>
        <Await loaded={status}>
          {({ datasets }) =>
            datasets.length ? (
              <Table
                label="Versions held"
                rows={datasets}
                columns={[
                  { title: "Dataset", cell: ({ name }) => <a href={`/datasets/${name}`}>{name}</a> },
                  { title: "Version", cell: ({ version }) => version, numeric: true },
                  { title: "Published", cell: ({ published_at }) => formatTime(published_at) },
                  { title: "Named graph", cell: ({ graph }) => <code>{graph}</code> },
                ]}
              />
            ) : (
              <p>No dataset has arrived yet.</p>
            )
          }
        </Await>
      </Card>
    </Page>
  );
}
