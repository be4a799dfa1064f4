import { useEffect, useRef, useState } from "preact/hooks";
import { useLoad } from "../../api/hooks";
import type { PageProps } from "../../app/pages";
import { ChangeBrowser } from "../../changes/ChangeBrowser";
import { FindingsCard } from "../../changes/FindingsCard";
import { changesOfSubmission, findingsOfSubmission } from "../../changes/queries";
import { fetchSubmission, type HeldUp, type Submission, waitForDecision } from "../../changes/submitting";
import { Figures } from "../../ui/DescriptionList";
import { formatDate, formatNumber, formatTime } from "../../ui/format";
import { Card, Page } from "../../ui/Page";
import { Await, Spinner } from "../../ui/states";
import { Decision } from "./Decision";
import { type Choices, MergedValues } from "./MergedValues";
import { nameOf, Review } from "./review/Review";
import { Steps, SUBMISSION_KINDS } from "./Status";
import "./submitting.css";

export default function SubmissionPage({ path: { id = "" } }: PageProps) {
  const [polled, setPolled] = useState<{ id: string; heldUp?: HeldUp }>();
  const receipt = useLoad((signal) => fetchSubmission(id, 0, signal), id);
  const decision = useLoad(
    (signal) => waitForDecision(id, signal, (heldUp) => setPolled({ id, heldUp })),
    id,
  );
  const [stepped, setStepped] = useState(false);
  function afterStep() {
    setStepped(true);
    decision.reload();
  }
  const heldUp = polled?.id === id ? polled.heldUp : receipt.data?.held_up;
  const known = decision.data ?? receipt.data;
  return (
    <Page
      kicker={known && SUBMISSION_KINDS[known.kind]}
      title={known ? `${titleOf(known)} ${known.dataset}` : "Submission"}
      lead={
        known &&
        `Received ${formatTime(known.received_at)}${known.submitted_by ? ` from ${nameOf(known.submitted_by)}` : ""}`
      }
      actions={
        decision.data && (
          <a class="button" href={`/api/v1/submissions/${id}/file`}>
            Download the file as sent
          </a>
        )
      }
    >
      {known && <Steps submission={known} />}
      {known && decision.loading ? (
        <Card>
          {heldUp ? (
            <p class="notice warn" role="status">
              {heldUp.detail} It has been held up since {formatTime(heldUp.since)}.
              {heldUp.trace_id && <small> Trace for the operator: {heldUp.trace_id}</small>}
            </p>
          ) : (
            <Spinner
              label={
                stepped
                  ? "Waiting for the register"
                  : "The file has arrived, and is being checked against the rules"
              }
            />
          )}
        </Card>
      ) : (
        <Await loaded={decision}>
          {(submission) => <Decided submission={submission} takesFocus={stepped} onStep={afterStep} />}
        </Await>
      )}
    </Page>
  );
}

function titleOf({ options }: Submission): string {
  if (options.dry_run) return "Dry run for";
  return options.propose ? "Proposal for" : options.publish_at ? "Release of" : "Submission to";
}

function Decided(props: { submission: Submission; takesFocus: boolean; onStep: () => void }) {
  const { submission, takesFocus, onStep } = props;
  const outcome = useRef<HTMLElement>(null);
  // The button that took the step is gone.
  useEffect(() => void (takesFocus && outcome.current?.focus()), [takesFocus]);
  const { id, status } = submission;
  const [chosen, setChosen] = useState<Record<string, Choices>>({});
  const choices = chosen[id] ?? {};
  return (
    <>
      <Card focusRef={outcome}>
        <Decision submission={submission} hasChoices={Object.keys(choices).length > 0} />
        <Totals submission={submission} />
      </Card>
      {submission.standing_updates && (
        <MergedValues
          key={id}
          submission={submission}
          choices={choices}
          setChoices={(all) => setChosen({ [id]: all })}
        />
      )}
      <Review submission={submission} onStep={onStep} />
      <FindingsCard
        path={`/api/v1/submissions/${id}/findings`}
        load={(limit) => findingsOfSubmission(id, { limit })}
      />
      {submission.kind !== "layout" && status !== "rejected" && status !== "unchanged" && (
        <Card title={status === "published" ? "What changed" : "What would change"}>
          <ChangeBrowser
            path={`/api/v1/submissions/${id}/changes`}
            load={(query) => changesOfSubmission(id, query)}
          />
        </Card>
      )}
    </>
  );
}

function Totals({ submission: { counts, findings, terms, comment, kind } }: { submission: Submission }) {
  const whole = kind === "dataset" && counts;
  const figures = {
    Errors: formatNumber(findings?.errors ?? 0),
    Warnings: formatNumber(findings?.warnings ?? 0),
    "Operational points": whole && formatNumber(whole.operational_points ?? 0),
    "Sections of line": whole && formatNumber(whole.sections ?? 0),
    "Effective from": terms?.effective_from && formatDate(terms.effective_from),
    "Effective until": terms?.effective_until && formatDate(terms.effective_until),
  };
  return (
    <>
      <Figures figures={figures} />
      {comment && <p>Comment: {comment}</p>}
    </>
  );
}
