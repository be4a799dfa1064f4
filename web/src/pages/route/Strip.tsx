/** Speed, supply, protection and verdict along the kilometres. The table of legs says the same in text. */

import type { Schemas } from "../../api/client";
import { count, kilometres } from "../../ui/format";
import { nameOf, protectionOf, supplyOf } from "./question";
import { VERDICTS, type Verdict } from "./verdicts";

interface Props {
  legs: Schemas["Leg"][];
  verdicts: Verdict[];
  pointed?: number;
  onPoint: (leg?: number) => void;
}

const TINTS = ["#cfe0fb", "#cdeee6", "#e6daf7", "#fbe3c9", "#dcecc4", "#f8d6e4"];
const BLANKS = ["Link", "Not given", "None", "Not electrified"];
const VERDICT_TINTS: Record<string, string> = {
  Compatible: "#a9dfbf",
  Restricted: "#f8d58c",
  Unknown: "#d3cdf0",
  Incompatible: "#f3aeb2",
};
const SPEED_HEIGHT = 48;
const BAND_HEIGHT = 24;

/** Neighbouring legs with the same value, joined. */
function runsOf<Value>(values: Value[], legs: Schemas["Leg"][]) {
  const runs: { value: Value; from: number; to: number }[] = [];
  values.forEach((value, index) => {
    const [last, to] = [runs.at(-1), legs[index]?.cumulative_km ?? 0];
    if (last && last.value === value) last.to = to;
    else runs.push({ value, from: last?.to ?? 0, to });
  });
  return runs;
}

function tintOf(value: string, all: string[]): string {
  if (BLANKS.includes(value)) return "#e9edf3";
  return VERDICT_TINTS[value] ?? TINTS[[...new Set(all)].indexOf(value) % TINTS.length] ?? "";
}

function ticksUpTo(total: number): number[] {
  const power = 10 ** Math.floor(Math.log10(total / 6));
  const step = power * ([1, 2, 5].find((factor) => total / (power * factor) <= 6) ?? 10);
  return Array.from({ length: Math.ceil((total * 0.94) / step) }, (_, index) => index * step);
}

export function Strip({ legs, verdicts, pointed, onPoint }: Props) {
  const total = legs.at(-1)?.cumulative_km || 1;
  const share = (km: number) => `${(100 * km) / total}%`;
  const span = ({ from, to }: { from: number; to: number }) => ({ x: share(from), width: share(to - from) });
  const bands: Record<string, string[]> = { Supply: legs.map(supplyOf), Protection: legs.map(protectionOf) };
  if (verdicts[0] !== "unchecked") bands.Verdict = verdicts.map((each) => VERDICTS[each].label);
  const speeds = legs.map((each) => Math.max(each.maximum_speed ?? 0, 0));
  const fastest = Math.max(1, ...speeds);
  const bottom = SPEED_HEIGHT + Object.keys(bands).length * BAND_HEIGHT;
  const leg = legs[pointed ?? -1];

  function follow(event: PointerEvent) {
    const { left, width } = (event.currentTarget as Element).getBoundingClientRect();
    onPoint(legs.findIndex((each) => each.cumulative_km >= ((event.clientX - left) / width) * total));
  }

  return (
    <figure class="route-strip">
      <div aria-hidden>
        {["Speed, km/h", ...Object.keys(bands)].map((name) => (
          <span key={name}>{name}</span>
        ))}
      </div>
      <svg
        role="img"
        aria-label="Speed, supply, protection and verdict along the route"
        width="100%"
        height={bottom + 18}
        onPointerMove={follow}
        onPointerLeave={() => onPoint()}
      >
        {runsOf(speeds, legs).map((run, index) => {
          const y = SPEED_HEIGHT - (run.value / fastest) * (SPEED_HEIGHT - 14);
          return (
            <svg key={index} {...span(run)} height={SPEED_HEIGHT} aria-hidden>
              <rect y={y} width="100%" height={SPEED_HEIGHT} fill="#e8effc" />
              <rect y={y} width="100%" height="2" fill="#1b57c9" />
              {run.value > 0 && run.to - run.from > total / 32 && (
                <text x="50%" y={y - 3} text-anchor="middle" class="route-wide">
                  {run.value}
                </text>
              )}
            </svg>
          );
        })}
        {Object.values(bands).map((values, row) =>
          runsOf(values, legs).map((run, index) => (
            <svg key={index} {...span(run)} y={SPEED_HEIGHT + row * BAND_HEIGHT + 3} height="21" aria-hidden>
              <rect width="100%" height="100%" fill={tintOf(run.value, values)} />
              {run.to - run.from > (total * (run.value.length + 2)) / 140 && (
                <text x="6" y="14.5">
                  {run.value}
                </text>
              )}
            </svg>
          )),
        )}
        {ticksUpTo(total).map((km) => (
          <text key={km} x={share(km)} y={bottom + 15} fill="#556377">
            {km ? count(km, 2) : "0 km"}
          </text>
        ))}
        {leg && (
          <rect
            {...span({ from: legs[(pointed ?? 0) - 1]?.cumulative_km ?? 0, to: leg.cumulative_km })}
            height={bottom}
            fill="#14202e22"
            stroke="#14202e"
          />
        )}
      </svg>
      <figcaption class="muted">
        {leg
          ? [
              `${nameOf(leg.from)} to ${nameOf(leg.to)}`,
              kilometres(leg.length_km),
              ...(leg.maximum_speed ? [`${leg.maximum_speed} km/h`] : []),
              ...Object.values(bands).map((values) => values[pointed ?? 0]),
            ].join(" · ")
          : "Point at the strip or the route to read a section."}
      </figcaption>
    </figure>
  );
}
