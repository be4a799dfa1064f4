import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { fetchAllPages } from "../../../api/paging";
import { setQuery, useUrl } from "../../../app/location";
import { formatTime, humanise } from "../../../ui/format";
import { ActionButton } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { Pager, Table } from "../../../ui/Table";

const LOOKS = { pending: "warn", delivered: "good", failed: "bad" };

function lastAttempt({ attempts, next_attempt_at }: Schemas["Delivery"]): string {
  const last = attempts.at(-1);
  const answer = last?.error ?? (last?.status_code ? `Answered ${last.status_code}` : "");
  return [answer, next_attempt_at && `next try ${formatTime(next_attempt_at)}`].filter(Boolean).join("; ");
}

export function Deliveries({ cursor }: { cursor?: string }) {
  const failed = useUrl().searchParams.get("status") === "failed";
  const query = { cursor, status: failed ? ("failed" as const) : undefined };
  const loaded = useLoad(() => body(api.GET("/api/v1/deliveries", { params: { query } })), query);
  const names = useLoad(
    () => fetchAllPages((query) => api.GET("/api/v1/subscriptions", { params: { query } })),
    null,
  );
  const retry = (id: string) =>
    api.POST("/api/v1/deliveries/{id}/retry", { params: { path: { id } } }).then(loaded.reload);
  const actions = (
    <>
      <button
        type="button"
        class="button small"
        aria-pressed={failed}
        onClick={() => setQuery({ status: failed ? null : "failed", cursor: null })}
      >
        Only failed
      </button>
      <button type="button" class="button small" onClick={loaded.reload}>
        Refresh
      </button>
    </>
  );
  return (
    <Card title="Deliveries" actions={actions}>
      <Await loaded={loaded}>
        {(page) =>
          page.items.length ? (
            <>
              <Table
                label="Deliveries"
                rows={page.items}
                columns={[
                  { title: "Made", cell: (each) => formatTime(each.created_at) },
                  {
                    title: "Subscription",
                    cell: (each) => names.data?.find(({ id }) => id === each.subscription)?.name ?? "–",
                  },
                  { title: "Channel", cell: (each) => (each.channel === "email" ? "E-mail" : "Webhook") },
                  {
                    title: "Status",
                    cell: ({ status }) => <span class={`badge ${LOOKS[status]}`}>{humanise(status)}</span>,
                  },
                  { title: "Attempts", numeric: true, cell: (each) => each.attempts.length },
                  { title: "Last attempt", cell: lastAttempt },
                  {
                    title: "Actions",
                    cell: ({ id, status }) =>
                      status === "failed" && (
                        <ActionButton look="small" act={() => retry(id)}>
                          Retry
                        </ActionButton>
                      ),
                  },
                ]}
              />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="No deliveries">
              Each webhook message and e-mail is listed here, with its attempts.
            </Empty>
          )
        }
      </Await>
    </Card>
  );
}
