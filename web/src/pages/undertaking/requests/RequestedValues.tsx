import { useState } from "preact/hooks";
import { api, body } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { nextCursor } from "../../../api/paging";
import { formatNumber, humanise } from "../../../ui/format";
import { Dialog } from "../../../ui/forms";
import { Await } from "../../../ui/states";
import { Table } from "../../../ui/Table";

export function RequestedValues({ id, title, onClose }: { id: string; title: string; onClose: () => void }) {
  const [cursor, setCursor] = useState<string>();
  const params = { path: { id }, query: { cursor } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/data-requests/{id}/values", { params, signal })),
    params,
  );
  return (
    <Dialog title={`Values asked for ${title}`} onClose={onClose}>
      <Await loaded={loaded}>
        {({ items, total, next }) => (
          <>
            <Table
              label="Values"
              rows={items}
              columns={[
                { title: "Where", cell: (each) => [each.place, each.part].filter(Boolean).join(", ") },
                {
                  title: "Parameter",
                  cell: (each) => (
                    <>
                      {each.name} {each.parameter && `(${each.parameter})`}
                      {each.note && <div class="muted">{each.note}</div>}
                    </>
                  ),
                },
                { title: "Status", cell: (each) => humanise(each.status) },
              ]}
            />
            {next && (
              <button type="button" class="button" onClick={() => setCursor(nextCursor(next) ?? undefined)}>
                Next of {formatNumber(total)}
              </button>
            )}
          </>
        )}
      </Await>
    </Dialog>
  );
}
