import { useState } from "preact/hooks";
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
import { Steps, SUBMISSION_KINDS } from "./Status";
import "./submitting.css";

export default function SubmissionPage({ path: { id = "" } }: PageProps) {
  const [polled, setPolled] = useState<{ id: string; heldUp?: HeldUp }>();
  const receipt = useLoad((signal) => fetchSubmission(id, 0, signal), id);
  const decision = useLoad(
    (signal) => waitForDecision(id, signal, (heldUp) => setPolled({ id, heldUp })),
    id,
  );
  const heldUp = polled?.id === id ? polled.heldUp : receipt.data?.held_up;
  const known = decision.data ?? receipt.data;
  return (
    <Page
      kicker={known && SUBMISSION_KINDS[known.kind]}
      title={
        known ? `${known.options.dry_run ? "Dry run for" : "Submission to"} ${known.dataset}` : "Submission"
      }
      lead={known && `Received ${formatTime(known.received_at)}`}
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
            <Spinner label="The file has arrived, and is being checked against the rules" />
          )}
        </Card>
      ) : (
        <Await loaded={decision}>{(submission) => <Decided submission={submission} />}</Await>
      )}
    </Page>
  );
}

function Decided({ submission }: { submission: Submission }) {
  const { id, status } = submission;
  return (
    <>
      <Card>
        <Decision submission={submission} />
        <Totals submission={submission} />
      </Card>
      <FindingsCard
        path={`/api/v1/submissions/${id}/findings`}
        load={(limit) => findingsOfSubmission(id, { limit })}
      />
      {submission.kind !== "layout" && (status === "checked" || status === "published") && (
        <Card title={status === "checked" ? "What would change" : "What changed"}>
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
