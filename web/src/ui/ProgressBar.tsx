import type { Progress } from "../api/progress";
import { formatNumber } from "./format";

/** How far long work is. Until the register has said, the bar shows no share. */
export function ProgressBar({ label, progress }: { label: string; progress?: Progress }) {
  return (
    <div class="row">
      {progress?.total ? (
        <progress key="share" aria-label={label} value={progress.done} max={progress.total} />
      ) : (
        <progress key="unknown" aria-label={label} />
      )}
      <span class="muted">
        {progress?.total
          ? `${label}: ${formatNumber(progress.done)} of ${formatNumber(progress.total)} ${progress.unit}`
          : `${label}…`}
      </span>
    </div>
  );
}
