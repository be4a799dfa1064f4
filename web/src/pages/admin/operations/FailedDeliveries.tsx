import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { formatNumber, formatTime, humanise } from "../../../ui/format";
import { ActionButton } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { type Column, Table } from "../../../ui/Table";

const query = { status: "failed", limit: 20 } as const;

export function FailedDeliveries({ known, onRetry }: { known: number; onRetry: () => void }) {
  const failed = useLoad(
    (signal) => body(api.GET("/api/v1/deliveries", { params: { query }, signal })),
    known,
  );
  const retry = (id: string) =>
    api.POST("/api/v1/deliveries/{id}/retry", { params: { path: { id } } }).then(onRetry);
  const columns: Column<Schemas["Delivery"]>[] = [
    { title: "Raised", cell: ({ created_at }) => <time>{formatTime(created_at)}</time> },
    { title: "Channel", cell: ({ channel }) => humanise(channel) },
    { title: "Last error", cell: ({ attempts }) => attempts.at(-1)?.error },
    { title: "Attempts", numeric: true, cell: ({ attempts }) => formatNumber(attempts.length) },
    { title: "Action", cell: ({ id }) => <ActionButton act={() => retry(id)}>Send again</ActionButton> },
  ];
  return (
    <Card title="Failed deliveries">
      <Await loaded={failed}>
        {({ items, total }) => (
          <>
            <Table label="Failed deliveries" columns={columns} rows={items} />
            {total > items.length && <p class="muted">These are the newest of {formatNumber(total)}.</p>}
          </>
        )}
      </Await>
    </Card>
  );
}
