import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { urlWith, useUrl } from "../../../app/location";
import { DescriptionList } from "../../../ui/DescriptionList";
import { formatNumber, humanise } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";

type Trace = Schemas["Trace"];
type Span = Schemas["TraceSpan"];

const instants = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

export const formatTimestamp = (text: string) => instants.format(new Date(text));

export const formatMilliseconds = (ms: number) =>
  ms < 1000 ? `${formatNumber(ms, ms < 10 ? 1 : 0)} ms` : `${formatNumber(ms / 1000, 1)} s`;

const isQuery = (span: Span) => "db.system.name" in span.attributes;

export function Waterfall({ id }: { id: string }) {
  const withQueries = useUrl().searchParams.has("queries");
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/operations/traces/{id}", { params: { path: { id } }, signal })),
    id,
  );
  const actions = (
    <>
      <a class="button" href={urlWith({ queries: withQueries ? null : "shown" })}>
        {withQueries ? "Hide" : "Show"} database queries
      </a>
      <a class="button" href={urlWith({ trace: null, queries: null })}>
        Back to operations
      </a>
    </>
  );
  return (
    <Card title="Trace" actions={actions}>
      <Await loaded={loaded}>
        {(trace) => (
          <>
            <p class="muted particulars">
              <code>{trace.id}</code> began on {formatTimestamp(trace.started_at)} and took{" "}
              {formatMilliseconds(trace.duration_ms)}.{" "}
              {trace.submission && <a href={links.submission(trace.submission)}>Open the submission</a>}
            </p>
            <Steps trace={trace} spans={trace.spans.filter((span) => withQueries || !isQuery(span))} />
          </>
        )}
      </Await>
    </Card>
  );
}

function Steps({ trace, spans }: { trace: Trace; spans: Span[] }) {
  const depths = new Map<string | null, number>();
  for (const { id, parent } of spans) depths.set(id, (depths.get(parent) ?? -1) + 1);
  return (
    <ol class="waterfall" aria-label="Steps">
      {spans.map((span) => (
        <Step key={span.id} trace={trace} span={span} depth={depths.get(span.id) ?? 0} />
      ))}
    </ol>
  );
}

function Step({ trace, span, depth }: { trace: Trace; span: Span; depth: number }) {
  const offset = Date.parse(span.started_at) - Date.parse(trace.started_at);
  const share = (ms: number) => `${Math.min(99.5, (100 * ms) / (trace.duration_ms || 1))}%`;
  const consumer = String(span.attributes["messaging.consumer.group.name"] ?? "").replace(/.*\./, "");
  const facts = { "Began after": formatMilliseconds(offset), ...(span.error && { Error: span.error }) };
  return (
    <li>
      <details>
        <summary>
          <span class="step" style={{ paddingLeft: `${Math.min(depth, 10) * 10}px` }}>
            {!isQuery(span) && <strong>{humanise(consumer || span.service)}</strong>} {span.name}{" "}
            {span.error && <span class="badge bad">Failed</span>}
          </span>
          <span class="lane" aria-hidden>
            <span
              class={span.error ? "failed" : isQuery(span) ? "query" : span.kind}
              style={{ left: share(offset), width: share(span.duration_ms) }}
            />
          </span>
          <span class="numeric">{formatMilliseconds(span.duration_ms)}</span>
        </summary>
        <DescriptionList
          entries={Object.entries({ ...facts, ...span.attributes }).map(([name, value]) => [
            name,
            String(value),
          ])}
        />
      </details>
    </li>
  );
}
