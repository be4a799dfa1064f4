/** The steps that follow an editor's form: a preview by dry run, then publishing or proposing what it showed. */

import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { links } from "../app/links";
import { mustPropose, useMe } from "../app/session";
import { ActionButton } from "../ui/forms";
import { Differences } from "./Differences";
import { Findings } from "./Findings";
import { changesOfSubmission, findingsOfSubmission, requiresApproval } from "./queries";
import { send, waitForDecision } from "./submitting";

/** The JSON body of a partial update. */
export interface UpdateBody {
  changes: object[];
  effective_from?: string;
  effective_until?: string;
  comment?: string;
}

interface Props {
  dataset: string;
  /** The version that the form was filled in from. The preview fails if the same values have changed since. */
  baseVersion?: number;
  onClose: () => void;
  /** Called when the component goes, if a new version was published. */
  onPublished?: () => void;
  /** The form, which calls `preview` when it is submitted. */
  children: (preview: (update: UpdateBody) => Promise<void>) => ComponentChildren;
}

type Outcome = Awaited<ReturnType<typeof outcomeOf>> & { update: UpdateBody; needsApproval: boolean };

export function PreviewedUpdate({ dataset, baseVersion, onClose, onPublished, children }: Props) {
  const [outcome, setOutcome] = useState<Outcome>();
  const whenGone = useRef<(() => void) | undefined>(undefined);
  whenGone.current = outcome?.submission.status === "published" ? onPublished : undefined;
  useEffect(() => () => whenGone.current?.(), []);

  async function preview(update: UpdateBody) {
    const content = JSON.stringify({ ...update, base_version: baseVersion });
    const [id, needsApproval] = await Promise.all([
      send({ dataset, kind: "update", content, options: { dry_run: true } }),
      requiresApproval(dataset),
    ]);
    setOutcome({ ...(await outcomeOf(id)), update, needsApproval });
  }

  /** Sends the update as of the previewed version, so that it stops if a colleague has changed the same values. */
  async function confirm(previewed: Outcome, propose: boolean) {
    const { update, submission } = previewed;
    const content = JSON.stringify({ ...update, base_version: submission.version });
    const key = `${propose ? "propose" : "publish"}-${submission.id}`;
    const id = await send({ dataset, kind: "update", content, key, options: propose ? { propose } : {} });
    setOutcome({ ...previewed, ...(await outcomeOf(id)) });
  }

  return (
    <>
      {/* Hidden and not removed, so that going back finds what was typed. */}
      <div hidden={!!outcome}>{children(preview)}</div>
      {outcome && (
        <Result
          outcome={outcome}
          confirm={(propose) => confirm(outcome, propose)}
          back={() => setOutcome(undefined)}
          close={onClose}
        />
      )}
    </>
  );
}

async function outcomeOf(id: string) {
  const submission = await waitForDecision(id);
  const [findings, changes] = await Promise.all([
    findingsOfSubmission(id),
    submission.status === "rejected" ? null : changesOfSubmission(id),
  ]);
  const stale = findings.items.some(({ rule }) => rule === "update-stale");
  return {
    submission,
    stale,
    findings: findings.items,
    changes: changes?.items ?? [],
    total: changes?.total ?? 0,
  };
}

function verdictOf({ submission, changes, stale }: Outcome): [look: string, text: string] {
  const { status, dataset, version } = submission;
  if (stale)
    return [
      "bad",
      "Nothing was published: the same values were changed meanwhile. Go back and preview again.",
    ];
  if (status === "rejected") return ["bad", "This change cannot be published."];
  if (status === "published") return ["good", `Published as version ${version} of ${dataset}.`];
  if (status === "proposed") return ["", "Proposed. Nothing is published until another user approves it."];
  if (!changes.length) return ["warn", "The register says this already, so there is nothing to publish."];
  return ["", "This is what would change. Nothing is published yet."];
}

const LINKS: Record<string, string> = {
  published: "Open the confirmation",
  proposed: "Open the proposal",
};

function Result(props: {
  outcome: Outcome;
  confirm: (propose: boolean) => Promise<void>;
  back: () => void;
  close: () => void;
}) {
  const { outcome, confirm, back, close } = props;
  const { submission, changes, total, findings } = outcome;
  const [look, text] = verdictOf(outcome);
  const onlyProposes = mustPropose(useMe()) || outcome.needsApproval;
  const isReady = submission.status === "checked" && changes.length > 0;
  const link = LINKS[submission.status ?? ""];
  // The button that had the focus is gone at each step, so the verdict takes it.
  const verdict = useRef<HTMLParagraphElement>(null);
  useEffect(() => verdict.current?.focus(), [submission.id]);
  return (
    <>
      <p class={`notice ${look}`} role="status" tabIndex={-1} ref={verdict}>
        {text}
      </p>
      {changes.length > 0 && <Differences elements={changes} />}
      {total > changes.length && (
        <a href={links.submission(submission.id)} target="_blank" rel="noreferrer">
          See all {total} changed elements
        </a>
      )}
      {findings.length > 0 && <Findings groups={findings} open />}
      {isReady && onlyProposes && <p class="muted">Another user has to approve this change.</p>}
      <div class="row">
        {isReady && !onlyProposes && (
          <ActionButton look="primary" act={() => confirm(false)}>
            Publish
          </ActionButton>
        )}
        {isReady && (
          <ActionButton look={onlyProposes ? "primary" : ""} act={() => confirm(true)}>
            Propose
          </ActionButton>
        )}
        <button type="button" class={link ? "button primary" : "button"} onClick={link ? close : back}>
          {link ? "Done" : "Back"}
        </button>
        {link && <a href={links.submission(submission.id)}>{link}</a>}
      </div>
    </>
  );
}
