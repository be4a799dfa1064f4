/** Edits one value in place: the new value, a preview by dry run, and the confirmation. */

import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { links, type SectionName } from "../app/links";
import { ActionButton, Dialog } from "../ui/forms";
import { Await } from "../ui/states";
import { Differences } from "./Differences";
import { Findings } from "./Findings";
import { changesOfSubmission, findingsOfSubmission } from "./queries";
import { type Submission, send, waitForDecision } from "./submitting";
import { type Edit, ValueForm } from "./ValueForm";

type Part = "track" | "siding" | "platform" | "tunnel" | "signal" | "connection";

/** As a partial update names it: `{section: {line, start, end}, track: "1"}` or `{point: "XA00001"}`. */
export type Target = { point?: string; section?: SectionName } & Partial<Record<Part, string>>;

export interface EditValueProps {
  dataset: string;
  target: Target;
  /** The parameter's number. */
  parameter: string;
  /** The kind of part that holds it, such as `section_track`. */
  element?: Schemas["Kind"];
  /** The entry as submitted. Absent if the parameter is missing. */
  current?: { applicability?: string | null; value?: string | null; set?: string | null };
  /** The version that the page shows. By default, the newest when the dialog opens. */
  baseVersion?: number;
  onClose: () => void;
  /** Called when the dialog closes after a new version was published. */
  onPublished?: () => void;
}

type Outcome = Awaited<ReturnType<typeof submitUpdate>>;

/** The dialog that edits a value. Render it only while the value is being edited. */
export function EditValue(props: EditValueProps) {
  const { dataset, target, current, onClose, onPublished } = props;
  const loaded = useLoad(() => loadEditContext(props), [dataset, props.parameter]);
  const [outcome, setOutcome] = useState<Outcome>();
  const close = () => {
    if (outcome?.submission.status === "published") onPublished?.();
    onClose();
  };
  return (
    <Dialog title={loaded.data ? `Edit: ${loaded.data.parameter.name}` : "Edit a value"} onClose={close}>
      <Await loaded={loaded}>
        {({ parameter, base_version }) => {
          const preview = async ({ change, terms }: Edit) => {
            const changes = [{ ...target, parameter: parameter.number, ...change }];
            setOutcome(await submitUpdate(dataset, JSON.stringify({ changes, base_version, ...terms })));
          };
          return (
            <>
              {/* Hidden and not removed, so that going back finds what was typed. */}
              <div hidden={!!outcome}>
                <ValueForm parameter={parameter} current={current} onSubmit={preview} />
              </div>
              {outcome && <Result outcome={outcome} show={setOutcome} close={close} />}
            </>
          );
        }}
      </Await>
    </Dialog>
  );
}

async function loadEditContext({ dataset, parameter: name, element, baseVersion }: EditValueProps) {
  const [parameter, base_version] = await Promise.all([
    body(api.GET("/api/v1/parameters/{name}", { params: { path: { name }, query: { element } } })),
    baseVersion ??
      body(api.GET("/api/v1/datasets/{name}", { params: { path: { name: dataset } } })).then(
        ({ version }) => version,
      ),
  ]);
  return { parameter, base_version };
}

/** Submits the update as a dry run or, given that dry run as `checked`, publishes it. */
async function submitUpdate(dataset: string, content: string, checked?: Submission) {
  const key = checked && `publish-${checked.id}`;
  const id = await send({ dataset, kind: "update", content, key, options: { dry_run: !checked } });
  const submission = await waitForDecision(id);
  const [findings, changes] = await Promise.all([
    findingsOfSubmission(id),
    submission.status === "rejected" ? null : changesOfSubmission(id),
  ]);
  return { content, submission, findings: findings.items, changes: changes?.items ?? [] };
}

function verdictOf({ submission, changes }: Outcome): [look: string, text: string] {
  const { status, dataset, version } = submission;
  if (status === "rejected") return ["bad", "This change cannot be published."];
  if (status === "published") return ["good", `Published as version ${version} of ${dataset}.`];
  if (!changes.length) return ["warn", "The register says this already, so there is nothing to publish."];
  return ["", "This is what would change. Nothing is published yet."];
}

function Result(props: { outcome: Outcome; show: (next?: Outcome) => void; close: () => void }) {
  const { outcome, show, close } = props;
  const { submission, content, changes, findings } = outcome;
  const [look, text] = verdictOf(outcome);
  const publish = async () => show(await submitUpdate(submission.dataset, content, submission));
  return (
    <>
      {/* The button that had the focus is gone at each step, so the verdict takes it. */}
      <p class={`notice ${look}`} role="status" tabIndex={-1} ref={(notice) => notice?.focus()}>
        {text}
      </p>
      {changes.length > 0 && <Differences elements={changes} />}
      {findings.length > 0 && <Findings groups={findings} open />}
      {submission.status === "published" ? (
        <div class="row">
          <button type="button" class="button primary" onClick={close}>
            Done
          </button>
          <a href={links.submission(submission.id)}>Open the confirmation</a>
        </div>
      ) : (
        <div class="row">
          {changes.length > 0 && (
            <ActionButton look="primary" act={publish}>
              Publish
            </ActionButton>
          )}
          <button type="button" class="button" onClick={() => show()}>
            Back
          </button>
        </div>
      )}
    </>
  );
}
