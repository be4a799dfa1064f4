import { useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { useUrl } from "../../../app/location";
import { mayWrite, useMe } from "../../../app/session";
import { DownloadButton } from "../../../ui/downloads";
import { formatDate, formatTime, humanise } from "../../../ui/format";
import { ActionButton } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { ProgressBar } from "../../../ui/ProgressBar";
import { Await, Empty } from "../../../ui/states";
import { Pager } from "../../../ui/Table";
import { VerdictBadge } from "../../route/verdicts";
import { MostAsked } from "./MostAsked";
import { RequestedValues } from "./RequestedValues";

type DataRequest = Schemas["DataRequest"];

const LOOKS = { open: "info", overdue: "bad", closed: "good", withdrawn: "" };

async function fetchRequests(id: string | null, cursor: string | undefined, signal: AbortSignal) {
  if (!id)
    return body(api.GET("/api/v1/data-requests", { params: { query: { cursor, limit: 25 } }, signal }));
  const one = await body(api.GET("/api/v1/data-requests/{id}", { params: { path: { id } }, signal }));
  return { items: [one], total: 1 };
}

export function DataRequests({ cursor }: { cursor?: string }) {
  const me = useMe();
  const id = useUrl().searchParams.get("request");
  const loaded = useLoad((signal) => fetchRequests(id, cursor, signal), [id, cursor]);
  const toAnswer = loaded.data?.items.filter((each) => each.status === "open" && mayWrite(me, each.dataset));
  return (
    <>
      <Card title="Requests for data" actions={id && <a href="/inbox?tab=requests">Show all</a>}>
        <Await loaded={loaded}>
          {(page) =>
            page.items.length ? (
              <>
                {page.items.map((each) => (
                  <Entry key={each.id} request={each} reload={loaded.reload} />
                ))}
                <Pager page={page} />
              </>
            ) : (
              <Empty title="There are no requests for data">
                Where <a href="/route">a check</a> lacks a manager's values, one button asks for them.
              </Empty>
            )
          }
        </Await>
      </Card>
      {[...new Set(toAnswer?.map((each) => each.dataset))].map((dataset) => (
        <MostAsked key={dataset} dataset={dataset} />
      ))}
    </>
  );
}

function Entry({ request, reload }: { request: DataRequest; reload: () => void }) {
  const me = useMe();
  const [listed, setListed] = useState(false);
  const { id, dataset, values, check, closed_at } = request;
  const status = request.overdue ? "overdue" : request.status;
  const title = request.on ? `${request.route} on ${formatDate(request.on)}` : request.route;
  const sheet = (format: string) => withQuery(`/api/v1/data-requests/${id}/sheet`, { format });
  const withdraw = () => api.DELETE("/api/v1/data-requests/{id}", { params: { path: { id } } }).then(reload);
  return (
    <article class="inbox-entry" aria-label={title}>
      <div class="heading">
        <div class="row">
          <span class={`badge ${LOOKS[status]}`}>{humanise(status)}</span>
          <strong>{title}</strong>
          {check && <VerdictBadge verdict={check.verdict} />}
        </div>
        <div class="row">
          {typeof check?.vehicle === "string" && me?.organisation === request.organisation && (
            <a href={withQuery("/route", { ...check.query, vehicle: check.vehicle })}>The check</a>
          )}
          <button type="button" class="button small" onClick={() => setListed(true)}>
            The values
          </button>
          {check && !closed_at && (
            <ActionButton look="small" confirm={`Withdraw the request for ${title}?`} act={withdraw}>
              Withdraw
            </ActionButton>
          )}
        </div>
      </div>
      <p class="muted">
        {request.company} asked the manager of {dataset} on {formatTime(request.created_at)}.{" "}
        {closed_at
          ? `${humanise(status)} on ${formatTime(closed_at)}.`
          : `Due by ${formatDate(request.due_on)}.`}
      </p>
      <ProgressBar
        label="Settled"
        progress={{ done: values.asked - values.open, total: values.asked, unit: "values" }}
      />
      {!closed_at && mayWrite(me, dataset) && (
        <div class="row">
          <DownloadButton href={sheet("xlsx")} label="Sheet to fill in" />
          <DownloadButton href={sheet("csv")} label="As CSV" />
          <a class="button primary" href={withQuery("/submit", { dataset, kind: "update" })}>
            Send the filled sheet
          </a>
        </div>
      )}
      {listed && <RequestedValues id={id} title={title} onClose={() => setListed(false)} />}
    </article>
  );
}
