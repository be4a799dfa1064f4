import { links } from "../../app/links";
import type { Submission } from "../../changes/submitting";
import { formatTime } from "../../ui/format";
import type { Column } from "../../ui/Table";

export const SUBMISSION_KINDS = { dataset: "Whole dataset", update: "Partial update", layout: "ETCS layout" };

/** What every table of submissions begins with. */
export const FIRST_COLUMNS: Column<Submission>[] = [
  {
    title: "Received",
    cell: (row) => (
      <a class="unbroken" href={links.submission(row.id)}>
        {formatTime(row.received_at)}
      </a>
    ),
  },
  { title: "Dataset", cell: (row) => row.dataset },
];

const STATUSES = {
  received: ["info", "Being checked"],
  checked: ["info", "Checked, not published"],
  published: ["good", "Published"],
  unchanged: ["", "Nothing changed"],
  rejected: ["bad", "Rejected"],
  proposed: ["warn", "Waiting for approval"],
  scheduled: ["info", "Scheduled"],
  returned: ["bad", "Returned"],
  cancelled: ["", "Cancelled"],
};

export function Status({ submission: { status = "received", options } }: { submission: Submission }) {
  const [look, label] = STATUSES[status];
  return (
    <span class={`badge ${look}`}>
      {status === "rejected" && options.dry_run ? "Failed the check" : label}
    </span>
  );
}

/** Where a submission stands on its way from the upload to the register. */
export function Steps({ submission: { status, options } }: { submission: Submission }) {
  const inReview = status === "checked" || status === "proposed" || status === "returned";
  const reached = inReview ? 2 : options.dry_run ? 1 : status === "published" ? 4 : 3;
  const failed = status === "rejected" || status === "returned" || status === "cancelled";
  return (
    <ol class="submission-steps" aria-label="Progress">
      {["Upload", "Check", "Review", "Publish"].map((step, index) => (
        <li
          key={step}
          class={index < reached ? "done" : index === reached && failed ? "failed" : undefined}
          aria-current={index === reached ? "step" : undefined}
        >
          {step}
        </li>
      ))}
    </ol>
  );
}
