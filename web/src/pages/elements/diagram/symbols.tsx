/** The symbols of a track diagram, each drawn around the origin, and their key. */

import type { Schemas } from "../../../api/client";
import { shorten } from "./wording";

type Mark = Pick<Schemas["DiagramMark"], "kind" | "name" | "facing">;

const mirrored = (facing: Mark["facing"]) => (facing === "left" ? "scale(-1 1)" : undefined);

export function MarkSymbol({ kind, name, facing }: Mark) {
  const text = shorten(name);
  const half = Math.max(text.length * 3.3, 4) + 7;
  switch (kind) {
    case "track":
    case "siding":
      return (
        <g class={`label ${kind}`}>
          <rect x={-half} y={-8} width={2 * half} height={16} rx={kind === "track" ? 8 : 2} />
          <text>{text}</text>
        </g>
      );
    case "platform":
      return (
        <g class="platform">
          <rect x={-half} y={-23} width={2 * half} height={13} />
          <text y={-16}>{text}</text>
        </g>
      );
    case "signal":
      return (
        <g class="signal">
          {facing ? (
            <path
              transform={mirrored(facing)}
              d={facing === "both" ? "M0 0V7M-9 12L0 7L9 12L0 17Z" : "M-5 0V17L6 12L-5 7"}
            />
          ) : (
            <path d="M0 0V8a4 4 0 0 0 0 8a4 4 0 0 0 0-8" />
          )}
          <text y={25}>{text}</text>
        </g>
      );
    case "switch":
      return (
        <text class="switch" y={facing === "down" ? 12 : -11}>
          {shorten(name, 10)}
        </text>
      );
    case "level_crossing":
    case "bridge":
      return (
        <g class="structure">
          <path d={kind === "bridge" ? "M-11-10l4 4h14l4-4M-11 10l4-4h14l4 4" : "M-3-12V12M3-12V12"} />
          <text y={21}>{text}</text>
        </g>
      );
    case "track_end":
      return <path class="stop" transform={mirrored(facing)} d="M5-7H0V7H5" />;
    case "no_passage":
      return <path class="barred" d="M-5-5L5 5M-5 5L5-5" />;
  }
}

export const Chevron = () => <path class="chevron" d="M-2.5-3.5L1.5 0L-2.5 3.5" />;

export const OneWay = () => <path class="one-way" d="M-5-5.5L6 0L-5 5.5Z" />;

export const Reversal = () => (
  <g class="reversal">
    <circle r={11} />
    <path d="M-4-4H2a4 4 0 0 1 0 8H-5m3-3l-3 3l3 3" />
  </g>
);

const rail = <path class="rail running_track" d="M-16 0H16" />;
const KEY = {
  track: ["Running track", rail, <MarkSymbol kind="track" name="1" />],
  siding: ["Siding", <path class="rail siding" d="M-16 0H16" />, <MarkSymbol kind="siding" name="5" />],
  none: ["Carries no described track", <path class="rail none" d="M-16 0H16" />],
  move: ["Possible moves", rail, <path class="rail running_track" d="M-10 0L12-10" />],
  one_way: ["One way only", rail, <OneWay />],
  no_passage: ["No passage", <MarkSymbol kind="no_passage" name="" />],
  track_end: [
    "Buffer stop, or the data ends",
    <path class="rail running_track" d="M-16 0H0" />,
    <MarkSymbol kind="track_end" name="" />,
  ],
  platform: ["Platform", <path class="edge" d="M-16 0H16" />],
  signal: [
    "Signal, pointing the way of its trains",
    <g transform="translate(0 -9)">
      <MarkSymbol kind="signal" name="" facing="right" />
    </g>,
  ],
  level_crossing: ["Level crossing", rail, <MarkSymbol kind="level_crossing" name="" />],
  bridge: ["Bridge", rail, <MarkSymbol kind="bridge" name="" />],
  route: ["Route", <path class="route" d="M-11 0H11" />, <Chevron />],
  reversal: ["Reversal", <Reversal />],
} as const;

/** Explains the symbols that are named in `shown`. */
export function Key({ shown }: { shown: ReadonlySet<string> }) {
  return (
    <ul class="diagram-key" aria-label="Key">
      {Object.entries(KEY).map(
        ([name, [label, ...shapes]]) =>
          shown.has(name) && (
            <li key={name}>
              <svg class="diagram" width="34" height="24" viewBox="-17 -12 34 24" aria-hidden="true">
                {shapes}
              </svg>
              {label}
            </li>
          ),
      )}
    </ul>
  );
}
