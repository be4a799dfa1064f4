/** What the register decided, and what to do next. */

import { CircleAlert, CircleCheck, Clock } from "lucide-preact";
import { api, body, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { mayWrite, mustPropose, useMe } from "../../app/session";
import { findingsOfSubmission, requiresApproval } from "../../changes/queries";
import type { Submission } from "../../changes/submitting";
import { formatDate, pluralise } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { changesNothing, describe, isPending } from "./describe";
import { UndoneNotice } from "./MergedValues";
import { RouteImpact } from "./RouteImpact";
import { checkAgain, publishChecked } from "./resubmit";
import { SendAsOtherKind } from "./SendAsOtherKind";

const CHANGES = { dataset: "file", update: "update", layout: "decision" } as const;
const LOOKS: Record<string, string> = { rejected: "bad", published: "good", returned: "warn" };
const STALE_RULES = ["update-stale", "file-stale"];

/** With `hasChoices`, the page shows choices that the dry run lacks, so publishing it would go against them. */
export function Decision({ submission, hasChoices }: { submission: Submission; hasChoices: boolean }) {
  const { status = "received", dataset, kind, layout, overwrites = [] } = submission;
  const writes = mayWrite(useMe(), dataset, CHANGES[kind]);
  const failed = ["rejected", "returned", "cancelled"].includes(status);
  const Icon = failed ? CircleAlert : isPending(submission) ? Clock : CircleCheck;
  return (
    <>
      <div class={`notice ${LOOKS[status] ?? ""}`} role="status">
        <Icon size={18} aria-hidden />
        <span>{describe(submission)}</span>
        {status === "published" && (
          <a class="button" href={layout ? links.layout(dataset, layout) : links.dataset(dataset)}>
            Open the {layout ? "layout" : "dataset"}
          </a>
        )}
        {hasChoices && <b>Check it again with your choices first.</b>}
        {writes && status === "checked" && !hasChoices && !changesNothing(submission) && (
          <PublishActions submission={submission} />
        )}
        {writes && failed && <RetryActions submission={submission} />}
      </div>
      <SendAsOtherKind submission={submission} />
      <RouteImpact submission={submission} />
      {(status === "checked" || isPending(submission)) && !layout && (
        <NewerVersionNotice submission={submission} />
      )}
      <UndoneNotice submission={submission} />
      {overwrites.length > 0 && !submission.standing_updates && (
        <div class="notice warn">
          <span>This file overwrites values of {pluralise(overwrites.length, "partial update")}.</span>
          {overwrites.slice(0, 10).map((id, index) => (
            <a key={id} href={links.submission(id)}>
              Update {index + 1}
            </a>
          ))}
        </div>
      )}
    </>
  );
}

function PublishActions({ submission }: { submission: Submission }) {
  const { dataset, layout, options } = submission;
  const policy = useLoad(() => requiresApproval(dataset), dataset);
  if (policy.loading) return null;
  const onlyPropose = !layout && (policy.data || mustPropose());
  return (
    <>
      {!onlyPropose && (
        <ActionButton look="primary" act={() => publishChecked(submission, false)}>
          {options.publish_at ? "Schedule" : "Publish"}
        </ActionButton>
      )}
      {!layout && (
        <ActionButton look={onlyPropose ? "primary" : ""} act={() => publishChecked(submission, true)}>
          Propose
        </ActionButton>
      )}
    </>
  );
}

const IF_MOVED: Record<string, string> = {
  checked: "Publishing stops if the same values have changed.",
  proposed: "Approving checks it again, and stops if the same values have changed.",
  scheduled: "The release will replace a newer full file, and leave the newer partial updates standing.",
};

/** Warns that a newer version exists than the one that the submission was compared with. */
function NewerVersionNotice({ submission }: { submission: Submission }) {
  const { id, status = "checked", options } = submission;
  const { data } = useLoad(
    () => body(api.GET("/api/v1/datasets", { params: { query: { limit: 10_000 } } })),
    id,
  );
  const newest = data?.items.find(({ name }) => name === submission.dataset);
  if (!newest || newest.version === submission.version) return null;
  return (
    <div class="notice warn">
      <span>
        <a href={links.submission(newest.submission)}>Version {newest.version}</a> was published after this
        check, so the changes below may be out of date.{" "}
        {IF_MOVED[options.publish_at && status === "proposed" ? "scheduled" : status]}
      </span>
      <ActionButton act={() => checkAgain(submission)}>
        {status === "checked" ? "Check again" : "Make a new dry run"}
      </ActionButton>
    </div>
  );
}

function RetryActions({ submission }: { submission: Submission }) {
  const { id, dataset, kind, status } = submission;
  const { data } = useLoad(() => findingsOfSubmission(id, { severity: "error" }), id);
  const errors = data?.items ?? [];
  const only = (rules: string[]) => errors.length > 0 && errors.every(({ rule }) => rules.includes(rule));
  const withdraws = only(["mass-withdrawal"]);
  // A base version inside the file would make it fail again.
  const outdated =
    only(STALE_RULES) && (submission.terms?.base_version != null || submission.options.propose);
  const startsOn = withdraws && errors[0]?.message.match(/publish_at=([\d-]+)/)?.[1];
  return (
    <>
      {startsOn && (
        <ActionButton look="primary" act={() => checkAgain(submission, { publish_at: startsOn })}>
          Check it as a release for {formatDate(startsOn)}
        </ActionButton>
      )}
      {withdraws && (
        <ActionButton act={() => checkAgain(submission, { allow_withdrawals: true })}>
          Allow the withdrawals and check again
        </ActionButton>
      )}
      {(outdated || status === "cancelled") && (
        <ActionButton act={() => checkAgain(submission)}>Check again</ActionButton>
      )}
      <a class="button" href={kind === "layout" ? "/layouts" : withQuery("/submit", { dataset, kind })}>
        Send another file
      </a>
    </>
  );
}
