/** The kilometres of one chain of tracks, with their jumps. */

import { km, type Layout } from "../model";
import type { Chain } from "./geometry/chains";
import { kmAt, metresAt, runsOf } from "./geometry/kilometrage";
import type { Scale } from "./geometry/scale";

const LABEL_SPACING = 44;

export function Axis({ layout, scale, chain }: { layout: Layout; scale: Scale; chain: Chain }) {
  const ticks = new Map<number, number>();
  const parts = chain.members.flatMap(({ track }) =>
    runsOf(layout, track).map((run) => {
      const ends = [run.from, run.to].map((at) => ({ x: scale.at(track.id, at)[0], km: kmAt(run, at) }));
      const tenths = ends.map((end) => end.km * 10);
      for (let tenth = Math.ceil(Math.min(...tenths)); tenth <= Math.max(...tenths); tenth++) {
        ticks.set(scale.at(track.id, metresAt(run, tenth / 10))[0], tenth);
      }
      const [left, right] = ends.sort((a, b) => a.x - b.x) as [(typeof ends)[0], (typeof ends)[0]];
      return { left, right };
    }),
  );
  parts.sort((a, b) => a.left.x - b.left.x || a.right.x - b.right.x);
  const labelled: [number, number][] = [];
  // Whole kilometres get their label first, then halves and tenths where there is room.
  for (const step of [10, 5, 1]) {
    for (const [x, tenth] of ticks) {
      const room = step === 1 ? 2 * LABEL_SPACING : LABEL_SPACING;
      if (tenth % step === 0 && labelled.every(([other]) => Math.abs(other - x) > room))
        labelled.push([x, tenth]);
    }
  }
  return (
    <svg class="plan" width={scale.width} height="46" role="img" aria-label="Kilometres">
      <path class="axis" d={`M${parts[0]?.left.x} 22H${parts.at(-1)?.right.x}`} />
      <path class="axis" d={[...ticks].map(([x, tenth]) => `M${x} 22v${tenth % 10 ? 3 : 8}`).join("")} />
      {labelled.map(([x, tenth]) => (
        <text key={x} class={tenth % 10 ? "quiet" : undefined} x={x} y="38">
          {(tenth / 10).toFixed(1)}
        </text>
      ))}
      {parts.map(({ left }, index) => {
        const before = parts[index - 1]?.right.km ?? left.km;
        return (
          Math.abs(before - left.km) > 0.0005 && (
            <g key={index} class="jump" transform={`translate(${left.x})`}>
              <path d="M-4 28l4-12M0 28l4-12" />
              <text y="8">{`${km(before)} = ${km(left.km)}`}</text>
            </g>
          )
        );
      })}
    </svg>
  );
}
