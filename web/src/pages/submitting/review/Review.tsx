/** Who sent a held submission, the steps on it, and the form for the next step. */

import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { mayWrite, useMe } from "../../../app/session";
import type { Submission } from "../../../changes/submitting";
import { formatTime } from "../../../ui/format";
import { ActionButton, Field } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { isPending } from "../describe";

const STEPS: Record<Schemas["ReviewAction"], string> = {
  approve: "approved it",
  return: "returned it",
  comment: "commented",
  cancel: "cancelled it",
  release: "released it on time",
};

export const nameOf = (person?: Schemas["Person"] | null) =>
  person ? (person.name ?? "An erased user") : "The register";

export function Review({ submission, onStep }: { submission: Submission; onStep: () => void }) {
  const { submitted_by, reviews = [], received_at, options } = submission;
  if (!submitted_by || options.dry_run || !(options.propose || options.publish_at)) return null;
  return (
    <Card title="Review">
      <ol class="review-steps">
        <li>
          <strong>{nameOf(submitted_by)}</strong> of {submitted_by.organisation_name}{" "}
          {options.propose ? "proposed" : "scheduled"} it{" "}
          <small class="muted">{formatTime(received_at)}</small>
        </li>
        {reviews.map((step) => (
          <li key={step.received_at}>
            <strong>{nameOf(step.by)}</strong> {STEPS[step.action]}
            {!step.took_effect && ", too late to have an effect"}{" "}
            <small class="muted">{formatTime(step.received_at)}</small>
            {step.comment && <blockquote>{step.comment}</blockquote>}
          </li>
        ))}
      </ol>
      {isPending(submission) && <NextStep submission={submission} onStep={onStep} />}
    </Card>
  );
}

function NextStep({ submission, onStep }: { submission: Submission; onStep: () => void }) {
  const { id, dataset, status, options, submitted_by } = submission;
  const me = useMe();
  const [comment, setComment] = useState("");
  if (!mayWrite(me, dataset)) return null;
  const isOwn = submitted_by?.id === me?.id;
  const decides = mayWrite(me, dataset, "decision");
  const take = (step: "approval" | "return" | "comments" | "cancellation", ifEmpty?: string) => async () => {
    if (ifEmpty && !comment.trim()) throw new Error(ifEmpty);
    await body(api.POST(`/api/v1/submissions/{id}/${step}`, { params: { path: { id } }, body: { comment } }));
    onStep();
  };
  return (
    <>
      <Field label="Comment" hint="Only the dataset's managers see it.">
        <textarea rows={2} maxLength={2000} onInput={(event) => setComment(event.currentTarget.value)} />
      </Field>
      <div class="row">
        {status === "proposed" && decides && !isOwn && (
          <>
            <ActionButton look="primary" act={take("approval")}>
              Approve and{" "}
              {options.publish_at && new Date(options.publish_at) > new Date() ? "schedule" : "publish"}
            </ActionButton>
            <ActionButton act={take("return", "Say in the comment what its sender should mend.")}>
              Return
            </ActionButton>
          </>
        )}
        <ActionButton act={take("comments", "Write a comment first.")}>Add the comment</ActionButton>
        {(isOwn || (decides && status === "scheduled")) && (
          <ActionButton act={take("cancellation")} confirm="Cancel it? It will not be published.">
            Cancel the {status === "scheduled" ? "release" : "proposal"}
          </ActionButton>
        )}
      </div>
      {status === "proposed" && isOwn && (
        <p class="muted">You cannot approve your own proposal. Send a colleague the address of this page.</p>
      )}
    </>
  );
}
