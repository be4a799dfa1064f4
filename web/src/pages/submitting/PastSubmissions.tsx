import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { formatChanges } from "../../changes/summary";
import { formatNumber } from "../../ui/format";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { FIRST_COLUMNS, Status, SUBMISSION_KINDS } from "./Status";

export function PastSubmissions({ cursor }: { cursor?: string }) {
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/submissions", { params: { query: { cursor, limit: 15 } }, signal })),
    cursor,
  );
  return (
    <Card title="Your organisation's submissions">
      <Await loaded={loaded}>
        {(page) =>
          page.total ? (
            <>
              <Table
                label="Submissions"
                rows={page.items}
                columns={[
                  ...FIRST_COLUMNS,
                  { title: "Outcome", cell: (row) => <Status submission={row} /> },
                  {
                    title: "Kind",
                    cell: (row) => (
                      <span class="unbroken">{row.reverts ? "Revert" : SUBMISSION_KINDS[row.kind]}</span>
                    ),
                  },
                  {
                    title: "Changes",
                    cell: (row) => (
                      <div class="prose-cell">
                        {row.status === "rejected" ? "–" : formatChanges(row.changes)}
                      </div>
                    ),
                  },
                  { title: "Errors", numeric: true, cell: (row) => formatNumber(row.findings?.errors ?? 0) },
                  {
                    title: "Warnings",
                    numeric: true,
                    cell: (row) => formatNumber(row.findings?.warnings ?? 0),
                  },
                ]}
              />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="Nothing has been submitted yet." />
          )
        }
      </Await>
    </Card>
  );
}
