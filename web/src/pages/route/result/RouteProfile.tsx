/** A chart of speed, supply, protection and verdict along the route. The table of legs has them as text. */

import { useEffect, useRef, useState } from "preact/hooks";
import type { Schemas } from "../../../api/client";
import { formatKm, formatNumber } from "../../../ui/format";
import { pointName, protectionOf, supplyOf } from "../request";
import { VERDICTS, type Verdict } from "../verdicts";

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
const LETTER_WIDTH = 6.2;

/** Neighbouring legs with the same value, joined. */
function mergeEqualLegs<Value>(values: Value[], legs: Schemas["Leg"][]) {
  const runs: { value: Value; from: number; to: number }[] = [];
  values.forEach((value, index) => {
    const [last, to] = [runs.at(-1), legs[index]?.cumulative_km ?? 0];
    if (last && last.value === value) last.to = to;
    else runs.push({ value, from: last?.to ?? 0, to });
  });
  return runs;
}

/** The temporary restrictions that slow the train, in kilometres from the departure. The lowest come last. */
function restrictionsAlong(legs: Schemas["Leg"][]) {
  return legs
    .flatMap((leg, index) => {
      const start = legs[index - 1]?.cumulative_km ?? 0;
      return (leg.speed_restrictions ?? [])
        .filter(({ speed_kmh }) => !leg.maximum_speed || speed_kmh < leg.maximum_speed)
        .map((each) => ({
          leg: index,
          value: each.speed_kmh,
          from: start + each.from_m / 1000,
          to: start + each.to_m / 1000,
        }));
    })
    .sort((a, b) => b.value - a.value);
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

function useWidth() {
  const drawing = useRef<SVGSVGElement>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (drawing.current) observer.observe(drawing.current);
    return () => observer.disconnect();
  }, []);
  return [drawing, width] as const;
}

export function RouteProfile({ legs, verdicts, pointed, onPoint }: Props) {
  const [drawing, room] = useWidth();
  const total = legs.at(-1)?.cumulative_km || 1;
  const share = (km: number) => `${(100 * km) / total}%`;
  const span = ({ from, to }: { from: number; to: number }) => ({ x: share(from), width: share(to - from) });
  const holds = (run: { value: string | number; from: number; to: number }, margin: number) =>
    (room * (run.to - run.from)) / total > String(run.value).length * LETTER_WIDTH + margin;
  const bands: Record<string, string[]> = { Supply: legs.map(supplyOf), Protection: legs.map(protectionOf) };
  if (verdicts[0] !== "unchecked") bands.Verdict = verdicts.map((each) => VERDICTS[each].label);
  const speeds = legs.map((each) => Math.max(each.maximum_speed ?? 0, 0));
  const restrictions = restrictionsAlong(legs);
  const fastest = Math.max(1, ...speeds, ...restrictions.map((each) => each.value));
  const heightOf = (speed: number) => SPEED_HEIGHT - (speed / fastest) * (SPEED_HEIGHT - 14);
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
        ref={drawing}
        role="img"
        aria-label="Speed, supply, protection and verdict along the route"
        width="100%"
        height={bottom + 18}
        onPointerDown={follow}
        onPointerMove={follow}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && onPoint()}
      >
        {mergeEqualLegs(speeds, legs).map((run, index) => {
          const y = heightOf(run.value);
          return (
            <svg key={index} {...span(run)} height={SPEED_HEIGHT} aria-hidden>
              <rect y={y} width="100%" height={SPEED_HEIGHT} fill="#e8effc" />
              <rect y={y} width="100%" height="2" fill="#1b57c9" />
              {run.value > 0 && holds(run, 2) && (
                <text x="50%" y={y - 3} text-anchor="middle">
                  {run.value}
                </text>
              )}
            </svg>
          );
        })}
        {restrictions.map((run, index) => {
          const y = heightOf(run.value);
          return (
            <svg key={index} {...span(run)} height={SPEED_HEIGHT} class="temporary" aria-hidden>
              {/* The outline keeps a short one visible on a long route. */}
              <rect y="14" width="100%" height={y - 14} fill="#f8d58c" stroke="#f8d58c" stroke-width="2" />
              <rect y={y} width="100%" height="2" fill="#b26a00" />
              {holds(run, 2) && (
                <text x="50%" y={y > 26 ? y - 3 : y + 13} text-anchor="middle">
                  {run.value}
                </text>
              )}
            </svg>
          );
        })}
        {Object.values(bands).map((values, row) =>
          mergeEqualLegs(values, legs).map((run, index) => (
            <svg key={index} {...span(run)} y={SPEED_HEIGHT + row * BAND_HEIGHT + 3} height="21" aria-hidden>
              <rect width="100%" height="100%" fill={tintOf(run.value, values)} />
              {holds(run, 8) && (
                <text x="6" y="14.5">
                  {run.value}
                </text>
              )}
            </svg>
          )),
        )}
        {ticksUpTo(total).map((km) => (
          <text key={km} x={share(km)} y={bottom + 15} fill="#556377">
            {km ? formatNumber(km, 2) : "0 km"}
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
              `${pointName(leg.from)} to ${pointName(leg.to)}`,
              formatKm(leg.length_km),
              ...(leg.maximum_speed ? [`${leg.maximum_speed} km/h`] : []),
              ...restrictions
                .filter((each) => each.leg === pointed)
                .map((each) => `temporarily ${each.value} km/h`),
              ...Object.values(bands).map((values) => values[pointed ?? 0]),
            ].join(" · ")
          : "Point at the strip or the route to read a section."}
      </figcaption>
    </figure>
  );
}
