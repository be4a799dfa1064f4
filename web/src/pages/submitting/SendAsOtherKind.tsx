/** Offers to check a file again as what it is, when it was sent as the other kind. */

import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { navigate } from "../../app/location";
import { mayWrite, useMe } from "../../app/session";
import { findingsOfSubmission } from "../../changes/queries";
import { type Submission, send } from "../../changes/submitting";
import { ActionButton } from "../../ui/forms";
import { storedFile } from "./resubmit";

/** A finding of these rules has the file's real kind as its value. */
const RULES = ["file-unreadable", "file-over-limit", "file-wrong-kind"];
const OTHER = {
  dataset: { kind: "update", change: "update", words: "a partial update" },
  update: { kind: "dataset", change: "file", words: "a whole dataset" },
} as const;

export function SendAsOtherKind({ submission }: { submission: Submission }) {
  const { id, dataset, kind, status } = submission;
  const me = useMe();
  const { data } = useLoad(async () => {
    if (status === "rejected") return (await findingsOfSubmission(id, { severity: "error" })).items;
    return status === "checked" ? (await findingsOfSubmission(id, { rule: "file-kind-doubtful" })).items : [];
  }, `${id} ${status}`);
  if (kind === "layout") return null;
  const other = OTHER[kind];
  const isOther = data?.some(
    ({ rule, examples }) =>
      (status === "checked" || RULES.includes(rule)) && examples[0]?.value === other.kind,
  );
  if (!isOther || !mayWrite(me, dataset, other.change)) return null;
  const options = { dry_run: true, comment: submission.terms?.comment ?? undefined };
  const check = async () =>
    navigate(
      links.submission(await send({ dataset, kind: other.kind, content: await storedFile(id), options })),
    );
  return (
    <div class="notice warn">
      <span>
        This file looks like {other.words}. Sent as one, it is checked first, and nothing is published yet.
      </span>
      <ActionButton look="primary" act={check}>
        Send it as {other.words}
      </ActionButton>
    </div>
  );
}
