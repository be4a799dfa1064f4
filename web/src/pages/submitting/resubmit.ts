/** Sends a stored file again, so that a dry run can be published later, or by a colleague. */

import { api, body, Problem, type Query } from "../../api/client";
import { links } from "../../app/links";
import { navigate } from "../../app/location";
import { type Submission, send } from "../../changes/submitting";

const MAX_FILE_ATTEMPTS = 10;

/** Makes a new dry run of the file against the newest version, with some options changed. */
export function checkAgain(submission: Submission, changed: Query = {}): Promise<void> {
  const { publish_at } = submission.options;
  const stillAhead = publish_at && new Date(publish_at) > new Date() ? publish_at : undefined;
  return resubmit(submission, { dry_run: true, base_version: undefined, publish_at: stillAhead, ...changed });
}

/** Publishes or proposes a dry run as of its version, so that it stops if the same values have changed since. */
export function publishChecked(submission: Submission, propose: boolean): Promise<void> {
  const { id, kind, version, checked_under } = submission;
  const asChecked =
    kind === "layout" ? {} : { base_version: version ?? 0, checked_under, propose: propose || undefined };
  return resubmit(submission, { dry_run: false, ...asChecked }, `${propose ? "propose" : "publish"}-${id}`);
}

async function resubmit(submission: Submission, changed: Query, key?: string): Promise<void> {
  const { id, dataset, kind, layout, terms } = submission;
  const options = { ...terms, ...submission.options, ...changed };
  navigate(
    links.submission(await send({ dataset, kind, layout, content: await storedFile(id), options, key })),
  );
}

export async function storedFile(id: string): Promise<Blob> {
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
