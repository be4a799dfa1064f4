/** Both time axes, and a slider through the versions that were published. */

import { ChevronLeft, ChevronRight } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { setQuery, timeQueryOf, useUrl } from "../../../app/location";
import { formatTime } from "../../../ui/format";
import { TimeAxes } from "../../../ui/forms";
import type { Legend } from "../view";

export function TimeControls({ legend }: { legend?: Legend }) {
  const { on, known_at } = timeQueryOf(useUrl());
  const { publications = [], datasets = [] } = legend ?? {};
  const last = publications.length - 1;
  const drawn = publications.findLastIndex(({ dataset, version }) =>
    datasets.some((each) => each.name === dataset && each.version === version),
  );
  const [step, setStep] = useState(drawn);
  useEffect(() => setStep(drawn), [drawn]);
  const shown = publications[step];

  function go(to: number) {
    setStep(to);
    setQuery({ known_at: to < last ? publications[to]?.published_at : null, cursor: null });
  }
  return (
    <div class="map-time">
      <TimeAxes />
      {last > 0 && (
        <div class="map-steps">
          <button
            type="button"
            class="button quiet small"
            aria-label="Earlier version"
            disabled={step <= 0}
            onClick={() => go(step - 1)}
          >
            <ChevronLeft size={16} aria-hidden />
          </button>
          <input
            type="range"
            aria-label="Published version"
            min={0}
            max={last}
            value={step}
            aria-valuetext={shown && `${shown.dataset}, version ${shown.version}`}
            onInput={({ currentTarget }) => setStep(currentTarget.valueAsNumber)}
            onChange={({ currentTarget }) => go(currentTarget.valueAsNumber)}
          />
          <button
            type="button"
            class="button quiet small"
            aria-label="Later version"
            disabled={step >= last}
            onClick={() => go(step + 1)}
          >
            <ChevronRight size={16} aria-hidden />
          </button>
        </div>
      )}
      <small class="heading muted">
        {shown && `${shown.dataset} version ${shown.version}, ${formatTime(shown.published_at)}`}
        {(on || known_at) && (
          <button type="button" class="button small" onClick={() => setQuery({ on: null, known_at: null })}>
            Back to today
          </button>
        )}
      </small>
    </div>
  );
}
