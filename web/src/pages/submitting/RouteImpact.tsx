import { useLoad } from "../../api/hooks";
import { fetchSubmission, type Submission } from "../../changes/submitting";
import { formatNumber, pluralise } from "../../ui/format";

const POLL_SECONDS = 5;

async function waitForCounts(submission: Submission, signal: AbortSignal) {
  let impact = submission.watched_routes;
  while (impact?.status === "counting")
    impact = (await fetchSubmission(submission.id, POLL_SECONDS, signal)).watched_routes;
  return impact;
}

/** What a dry run would do to the routes that undertakings watch. */
export function RouteImpact({ submission }: { submission: Submission }) {
  const loaded = useLoad((signal) => waitForCounts(submission, signal), submission.id);
  const impact = loaded.data ?? submission.watched_routes;
  if (!impact) return null;
  const { touched, broken, worsened, moved, mended } = impact;
  const count = (routes?: number | null) => formatNumber(routes ?? 0);
  let text = "Trying it on the routes that undertakings watch…";
  if (loaded.error || impact.status === "failed")
    text = "Its effect on watched routes could not be counted. Check it again.";
  else if (touched === 0) text = "It touches no watched route.";
  else if (touched)
    text = `It touches ${pluralise(touched, "watched route")}, and would break ${count(broken)}, worsen ${count(worsened)}, move ${count(moved)} and mend ${count(mended)}.`;
  return (
    <p class={`notice ${broken ? "bad" : worsened || moved ? "warn" : ""}`} aria-live="polite">
      {text}
      {!!broken && " A broken route becomes incompatible, or is cut."}
    </p>
  );
}
