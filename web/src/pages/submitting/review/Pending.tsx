/** The proposals and scheduled releases that a manager should know of. */

import { api, body } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { formatChanges } from "../../../changes/summary";
import { formatNumber, pluralise } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { Table } from "../../../ui/Table";
import { formatReleaseTime } from "../describe";
import { FIRST_COLUMNS, Status, SUBMISSION_KINDS } from "../Status";
import { nameOf } from "./Review";

const SHOWN = 200;

const usePending = (dataset?: string) =>
  useLoad(
    (signal) =>
      body(api.GET("/api/v1/pending-submissions", { params: { query: { dataset, limit: SHOWN } }, signal })),
    dataset,
  );

/** Without a dataset it lists those of all that the user manages, and is left out while there are none. */
export function Pending({ dataset }: { dataset?: string }) {
  const loaded = usePending(dataset);
  if (!dataset && !loaded.data?.total) return null;
  return (
    <Card title="Waiting to be published">
      <Await loaded={loaded}>
        {({ items, total }) =>
          total ? (
            <>
              <Table
                label="Proposals and scheduled releases"
                rows={items}
                columns={[
                  ...FIRST_COLUMNS,
                  { title: "Status", cell: (row) => <Status submission={row} /> },
                  {
                    title: "Due",
                    cell: ({ options }) =>
                      options.publish_at ? formatReleaseTime(options.publish_at) : "On approval",
                  },
                  { title: "From", cell: (row) => nameOf(row.submitted_by) },
                  {
                    title: "Changes",
                    cell: (row) => (
                      <div class="prose-cell">
                        {SUBMISSION_KINDS[row.kind]}: {formatChanges(row.changes).toLowerCase()}.{" "}
                        {row.comment}
                      </div>
                    ),
                  },
                ]}
              />
              {total > items.length && <p class="muted">These are the oldest of {formatNumber(total)}.</p>}
            </>
          ) : (
            <Empty title="No proposal waits, and no release is scheduled." />
          )
        }
      </Await>
    </Card>
  );
}

export function PendingNotice({ dataset }: { dataset: string }) {
  const items = usePending(dataset).data?.items ?? [];
  if (!items.length) return null;
  const proposals = items.filter(({ status }) => status === "proposed").length;
  const [next] = items
    .flatMap(({ status, options }) => (status === "scheduled" && options.publish_at) || [])
    .sort();
  return (
    <div class="notice">
      <span>
        {proposals > 0 && `Waiting for approval: ${pluralise(proposals, "proposal")}. `}
        {next && `A release is scheduled for ${formatReleaseTime(next)}.`}
      </span>
      <a class="button small" href={links.dataset(dataset, "sign-off")}>
        Review
      </a>
    </div>
  );
}
