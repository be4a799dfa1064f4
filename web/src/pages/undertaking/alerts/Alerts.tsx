import { useEffect, useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { nextCursor } from "../../../api/paging";
import { links } from "../../../app/links";
import { setQuery, urlWith, useUrl } from "../../../app/location";
import { Differences } from "../../../changes/Differences";
import { formatNumber, formatTime } from "../../../ui/format";
import { ActionButton, Dialog } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { Pager } from "../../../ui/Table";
import { humaniseFieldNames } from "../../route/verdicts";
import { Feeds } from "./Feeds";
import { useVerdictFilter, VerdictFilter } from "./VerdictFilter";

type Kind = Schemas["AlertKind"];

const KINDS: Record<Kind, string> = {
  change: "Change",
  takes_effect: "Takes effect",
  route_verdict: "Route verdict",
  speed_restriction: "Speed restriction",
  layout: "ETCS layout",
  assessment_lapsed: "End of assessment",
  data_request: "Request for data",
  data_provided: "Data provided",
  test: "Test",
  confirmation: "Confirmation",
  lapse_warning: "Lapse warning",
  update_undone: "Update undone",
};
const ALERTS: Kind[] = [
  "change",
  "takes_effect",
  "route_verdict",
  "speed_restriction",
  "layout",
  "assessment_lapsed",
  "data_request",
  "data_provided",
  "test",
];
const CONFIRMATIONS: Kind[] = ["confirmation", "lapse_warning", "update_undone"];

/** Calls `onNews` on each alert, and on connecting in case one was missed. Returns whether it is connected. */
function useStream(kind: Kind[], onNews: () => void): boolean {
  const [live, setLive] = useState(false);
  useEffect(() => {
    const stream = new EventSource(withQuery("/api/v1/alerts/stream", { kind }));
    stream.onopen = () => {
      setLive(true);
      onNews();
    };
    stream.onmessage = onNews;
    stream.onerror = () => setLive(false);
    return () => stream.close();
  }, [kind]);
  return live;
}

export function Alerts({ confirmations, cursor }: { confirmations: boolean; cursor?: string }) {
  const given = useUrl().searchParams;
  const kind = confirmations ? CONFIRMATIONS : ALERTS;
  const chosen = useVerdictFilter();
  const verdict = confirmations ? [] : chosen;
  const query = { kind, verdict, cursor, limit: 25, unacknowledged: given.has("unacknowledged") };
  const alerts = useLoad((signal) => body(api.GET("/api/v1/alerts", { params: { query }, signal })), query);
  const live = useStream(kind, alerts.reload);
  const newest = alerts.data?.items[0];
  const opened = given.get("alert");

  async function acknowledgeAll() {
    await api.POST("/api/v1/alerts/acknowledgement", {
      params: { query: { kind, verdict, up_to: newest?.id } },
    });
    alerts.reload();
  }

  return (
    <Card>
      <div class="heading">
        <div class="row">
          <span class={`badge ${live ? "good" : "warn"}`}>{live ? "Live" : "Not connected"}</span>
          <label class="row">
            <input
              type="checkbox"
              checked={query.unacknowledged}
              onChange={(event) =>
                setQuery({ unacknowledged: event.currentTarget.checked || null, cursor: null })
              }
            />
            Only new
          </label>
          {!confirmations && <VerdictFilter />}
        </div>
        <div class="row">
          {newest && (
            <ActionButton look="small" act={acknowledgeAll}>
              Acknowledge all
            </ActionButton>
          )}
          <Feeds kind={kind} />
        </div>
      </div>
      <Await loaded={alerts}>
        {(page) => (
          <>
            {!page.items.length && verdict.length > 0 && <Empty title="No alert has this verdict" />}
            {!page.items.length && !verdict.length && (
              <Empty title="Nothing new">
                {confirmations ? (
                  "What becomes of your submissions is confirmed here."
                ) : (
                  <>
                    <a href="/inbox?tab=subscriptions">Subscribe to changes</a> or{" "}
                    <a href="/route">watch a route</a>, and alerts appear here as they happen.
                  </>
                )}
              </Empty>
            )}
            <div role="log" aria-label="Alerts">
              {page.items.map((alert) => (
                <Alert key={alert.id} alert={alert} onAcknowledged={alerts.reload} />
              ))}
            </div>
            <Pager page={page} />
          </>
        )}
      </Await>
      {opened && <Changes key={opened} id={opened} />}
    </Card>
  );
}

function Alert({ alert, onAcknowledged }: { alert: Schemas["InboxAlert"]; onAcknowledged: () => void }) {
  const acknowledge = () =>
    api
      .POST("/api/v1/alerts/{id}/acknowledgement", { params: { path: { id: alert.id } } })
      .then(onAcknowledged);
  return (
    <article class="inbox-entry">
      <div class="heading">
        <div class="row">
          {!alert.acknowledged_at && <span class="badge info">New</span>}
          <span class="muted">
            {KINDS[alert.kind]} · {formatTime(alert.created_at)}
          </span>
        </div>
        <div class="row">
          {(alert.kind === "change" || alert.kind === "takes_effect") && (
            <a href={urlWith({ alert: alert.id })}>All changes</a>
          )}
          {alert.saved_route && (
            <a href={withQuery("/inbox", { tab: "routes", route: alert.saved_route })}>The route</a>
          )}
          {alert.kind === "assessment_lapsed" && !alert.assessment && (
            <a href={withQuery("/inbox", { tab: "assessments" })}>Your assessments</a>
          )}
          {alert.assessment && (
            <a href={withQuery("/inbox", { tab: "assessments", assessment: alert.assessment })}>
              The assessment
            </a>
          )}
          {alert.data_request && <a href={links.dataRequest(alert.data_request)}>The request</a>}
          {!!alert.routes?.length && (
            <a href={withQuery("/inbox", { tab: "routes", hit_by: alert.id })}>All its routes</a>
          )}
          {CONFIRMATIONS.includes(alert.kind) && alert.submission && (
            <a href={links.submission(alert.submission)}>The submission</a>
          )}
          {!alert.acknowledged_at && (
            <ActionButton look="small" act={acknowledge}>
              Acknowledge
            </ActionButton>
          )}
        </div>
      </div>
      <AlertText {...alert} />
    </article>
  );
}

export function AlertText({ summary, lines = [] }: { summary: string; lines?: string[] }) {
  return (
    <div>
      <strong>{summary}</strong>
      {lines.length > 0 && (
        <ul class="inbox-lines">
          {lines.map((line, index) => (
            <li key={index}>{humaniseFieldNames(line)}</li>
          ))}
        </ul>
      )}
    </div>
  );
}

function Changes({ id }: { id: string }) {
  const cursor = useUrl().searchParams.get("changes") ?? undefined;
  const loaded = useLoad(
    (signal) =>
      Promise.all([
        body(api.GET("/api/v1/alerts/{id}", { params: { path: { id } }, signal })),
        body(api.GET("/api/v1/alerts/{id}/changes", { params: { path: { id }, query: { cursor } }, signal })),
      ]),
    cursor,
  );
  return (
    <Dialog title="All changes" onClose={() => setQuery({ alert: null, changes: null })}>
      <Await loaded={loaded}>
        {([alert, { items, total, next }]) => (
          <>
            <p>{alert.summary}</p>
            <Differences elements={items} dataset={alert.dataset ?? undefined} />
            {next && (
              <a class="button" href={urlWith({ changes: nextCursor(next) })}>
                Next of {formatNumber(total)}
              </a>
            )}
          </>
        )}
      </Await>
    </Dialog>
  );
}
