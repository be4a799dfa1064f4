import type { Submission } from "../../changes/submitting";
import { formatChanges } from "../../changes/summary";

const utc = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short", timeZone: "UTC" });

/** In UTC, by which the register's days of validity begin. */
export const formatReleaseTime = (instant: string) => `${utc.format(new Date(instant))} UTC`;

export const isPending = ({ status }: Submission) => status === "proposed" || status === "scheduled";

export function changesNothing({ kind, changes }: Submission): boolean {
  return (
    kind === "update" &&
    !Object.values(changes ?? {})
      .flatMap(Object.values)
      .some(Boolean)
  );
}

/** Says where a submission stands. */
export function describe(submission: Submission): string {
  const { status, dataset, layout, version, changes, options, findings } = submission;
  const what = formatChanges(changes);
  const time = options.publish_at && formatReleaseTime(options.publish_at);
  if (layout && status === "published") return `Published as version ${version} of the layout ${layout}.`;
  if (layout && status === "checked") return "The layout can be published.";
  switch (status) {
    case "published":
      return `Published as version ${version} of ${dataset}. ${what}.`;
    case "checked":
      if (changesNothing(submission))
        return "The register says this already, so there is nothing to publish.";
      return `The file can be published${time ? ` on ${time}` : ""}: ${what.toLowerCase()}.`;
    case "unchanged":
      return `The register says this already, so version ${version} stays.`;
    case "proposed":
      return `Proposed: ${what.toLowerCase()}. Nothing is published until another user approves it${time ? `, nor before ${time}` : ""}.`;
    case "scheduled":
      return `Scheduled for ${time}: ${what.toLowerCase()}. Until then ${dataset} stays as it is.`;
    case "returned":
      return "Returned to its sender, so nothing was published. The review says why.";
    case "cancelled":
      return "Cancelled, so nothing was published.";
  }
  const cause = options.strict && !findings?.errors ? "You asked to reject on warnings too. " : "";
  return `${options.dry_run ? "This file cannot be published" : "Rejected, so nothing was published"}. ${cause}The findings say what to mend.`;
}
