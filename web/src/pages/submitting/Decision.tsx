/** What the register decided, and the one thing to do next. */

import { CircleAlert, CircleCheck } from "lucide-preact";
import { api, body, Problem, type Schemas, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { navigate } from "../../app/location";
import { mayWrite, useMe } from "../../app/session";
import { findingsOfSubmission } from "../../changes/queries";
import { type Submission, send } from "../../changes/submitting";
import { formatChanges } from "../../changes/summary";
import { pluralise } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { RouteImpact } from "./RouteImpact";

const MAX_FILE_ATTEMPTS = 10;

export function Decision({ submission }: { submission: Submission }) {
  const { status, dataset, layout, overwrites = [] } = submission;
  const writes = mayWrite(useMe(), dataset);
  const Icon = status === "rejected" ? CircleAlert : CircleCheck;
  return (
    <>
      <div
        class={`notice ${status === "rejected" ? "bad" : status === "published" ? "good" : ""}`}
        role="status"
      >
        <Icon size={18} aria-hidden />
        <span>{describe(submission)}</span>
        {status === "published" && (
          <a class="button" href={layout ? links.layout(dataset, layout) : links.dataset(dataset)}>
            Open the {layout ? "layout" : "dataset"}
          </a>
        )}
        {writes && status === "checked" && (
          <ActionButton look="primary" act={() => resubmit(submission, { dry_run: false })}>
            Publish
          </ActionButton>
        )}
        {writes && status === "rejected" && <RetryActions submission={submission} />}
      </div>
      <RouteImpact submission={submission} />
      {status === "checked" && !layout && <NewerVersionNotice submission={submission} />}
      {overwrites.length > 0 && (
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

function describe({ status, dataset, layout, version, changes, options, findings }: Submission): string {
  if (layout && status === "published") return `Published as version ${version} of the layout ${layout}.`;
  if (layout && status === "checked") return "The layout can be published.";
  if (status === "published")
    return `Published as version ${version} of ${dataset}. ${formatChanges(changes)}.`;
  if (status === "checked") return `The file can be published: ${formatChanges(changes).toLowerCase()}.`;
  if (status === "unchanged") return `The register says this already, so version ${version} stays.`;
  const cause = options.strict && !findings?.errors ? "You asked to reject on warnings too. " : "";
  return `${options.dry_run ? "This file cannot be published" : "Rejected, so nothing was published"}. ${cause}The findings say what to mend.`;
}

/** Warns that a newer version exists than the one that the dry run was compared with. */
function NewerVersionNotice({ submission }: { submission: Submission }) {
  const { data } = useLoad(
    () => body(api.GET("/api/v1/datasets", { params: { query: { limit: 10_000 } } })),
    submission.id,
  );
  const newest = data?.items.find(({ name }) => name === submission.dataset);
  if (!newest || newest.version === submission.version) return null;
  return (
    <div class="notice warn">
      <span>
        <a href={links.submission(newest.submission)}>Version {newest.version}</a> was published after this
        check, so the changes below may be out of date.
      </span>
      <ActionButton act={() => resubmit(submission, { dry_run: true })}>Check again</ActionButton>
    </div>
  );
}

function RetryActions({ submission }: { submission: Submission }) {
  const { id, dataset, kind } = submission;
  const { data: errors } = useLoad(() => findingsOfSubmission(id, { severity: "error" }), id);
  const onlyWithdrawals = !!errors?.total && errors.items.every(({ rule }) => rule === "mass-withdrawal");
  return (
    <>
      {onlyWithdrawals && (
        <ActionButton act={() => resubmit(submission, { dry_run: true, allow_withdrawals: true })}>
          Allow the withdrawals and check again
        </ActionButton>
      )}
      <a class="button" href={kind === "layout" ? "/layouts" : withQuery("/submit", { dataset, kind })}>
        Send another file
      </a>
    </>
  );
}

/** Sends the stored file again, so that a dry run can be published later, or by a colleague. */
async function resubmit(submission: Submission, changed: Schemas["SubmissionOptions"]): Promise<void> {
  const { id, dataset, kind, layout, terms } = submission;
  const options = { ...terms, ...submission.options, ...changed };
  const key = options.dry_run ? undefined : `publish-${id}`;
  navigate(
    links.submission(await send({ dataset, kind, layout, content: await storedFile(id), options, key })),
  );
}

async function storedFile(id: string): Promise<Blob> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await body(
        api.GET("/api/v1/submissions/{id}/file", { params: { path: { id } }, parseAs: "blob" }),
      );
    } catch (error) {
      const early = error instanceof Problem && error.kind === "not-yet-archived";
      if (!early || attempt === MAX_FILE_ATTEMPTS) throw error;
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}
