/** Gives each chain a place along the line and a lane. A layout has no coordinates, only connections. */

import type { Layout } from "../../model";
import { along, type Chain, chainsOf, type Member, signOf } from "./chains";
import { metresAt, runsOf } from "./kilometrage";

export interface PositionedChain extends Chain {
  /** Metres along the drawing at the chain's beginning, and for each of its own metres. */
  origin: number;
  slope: number;
  lane: number;
}

/** Where a chain's end leaves another chain. */
export interface Fork {
  trunk: PositionedChain;
  toe: number;
  branch: PositionedChain;
  tip: number;
  /** 1 if the two chains run the same way. */
  agreement: number;
  fouling: number;
}

export interface Arrangement {
  chains: PositionedChain[];
  forks: Fork[];
  members: Map<string, [PositionedChain, Member]>;
}

const CLEARANCE_M = 60;

export const positionOf = (chain: PositionedChain, metres: number) => chain.origin + chain.slope * metres;

export function arrange(layout: Layout): Arrangement {
  const chains = chainsOf(layout).map((chain) => ({ ...chain, origin: 0, slope: 1, lane: 0 }));
  const members: Arrangement["members"] = new Map();
  for (const chain of chains)
    for (const member of chain.members) members.set(member.track.id, [chain, member]);
  const forks = (layout.switches ?? []).flatMap(({ track, at_m, facing, branch, fouling_m }) => {
    const [on, off] = [members.get(track), members.get(branch.track)];
    if (!on || !off) return [];
    const atStart = branch.end === "start";
    const agreement = signOf(facing) * on[1].sign * off[1].sign * (atStart ? 1 : -1);
    const tip = along(off[1], atStart ? 0 : off[1].track.length_m);
    return { trunk: on[0], toe: along(on[1], at_m), branch: off[0], tip, agreement, fouling: fouling_m };
  });
  const placed = new Set<PositionedChain>();
  const laned: PositionedChain[] = [];
  while (placed.size < chains.length) {
    const open = forks.filter(({ trunk, branch }) => placed.has(trunk) !== placed.has(branch));
    const other = (fork: Fork) => (placed.has(fork.trunk) ? fork.branch : fork.trunk);
    // Through lines come before loops and sidings, so that they lie side by side.
    const rank = (fork: Fork) => (isCrossover(other(fork), forks) ? Number.MAX_VALUE : other(fork).length);
    const fork = open.sort((a, b) => rank(b) - rank(a))[0];
    const chain = fork ? other(fork) : (chains.find((each) => !placed.has(each)) as PositionedChain);
    const near = fork ? attach(chain, fork) : alignByKilometre(layout, chain, [...placed]);
    chain.lane = near;
    if (!isCrossover(chain, forks)) {
      chain.lane = freeLane(chain, near, laned);
      laned.push(chain);
    }
    placed.add(chain);
  }
  for (const chain of placed) fitBetweenSwitches(chain, forks);
  return { chains, forks, members };
}

/** Whether a chain is a crossover: a short link between two others, which needs no lane of its own. */
export function isCrossover(chain: PositionedChain, forks: Fork[]): boolean {
  if (chain.members.some(({ track }) => track.kind !== "connecting")) return false;
  const [one, two] = forks.filter((fork) => fork.branch === chain);
  return !!one && !!two && one.trunk !== two.trunk;
}

function attach(chain: PositionedChain, { trunk, toe, branch, tip, agreement }: Fork): number {
  const [known, there, here] = chain === branch ? [trunk, toe, tip] : [branch, tip, toe];
  chain.slope = known.slope * agreement;
  chain.origin = positionOf(known, there) - chain.slope * here;
  return known.lane;
}

/** Positions a chain that no switch ties to the others by its kilometres, rising to the right. */
function alignByKilometre(layout: Layout, chain: PositionedChain, placed: PositionedChain[]): number {
  const first = chain.members[0] as Member;
  chain.slope = first.sign * (first.track.kilometrage === "falling" ? -1 : 1);
  for (const other of placed) {
    for (const member of other.members) {
      for (const run of runsOf(layout, member.track)) {
        const metres = metresAt(run, first.track.start_km ?? 0);
        if (metres < run.from - 1 || metres > run.to + 1) continue;
        chain.origin = positionOf(other, along(member, metres)) - chain.slope * first.start;
        return other.lane;
      }
    }
  }
  const right = Math.max(0, ...placed.map((each) => span(each)[1] + 2 * CLEARANCE_M));
  chain.origin = right + (chain.slope < 0 ? chain.length : 0);
  return 0;
}

function span(chain: PositionedChain): [number, number] {
  const ends = [positionOf(chain, 0), positionOf(chain, chain.length)];
  return [Math.min(...ends), Math.max(...ends)];
}

function freeLane(chain: PositionedChain, near: number, laned: PositionedChain[]): number {
  const [left, right] = span(chain);
  const beside = laned.filter(
    (each) => span(each)[0] < right + CLEARANCE_M && left - CLEARANCE_M < span(each)[1],
  );
  const taken = new Set(beside.map((each) => each.lane));
  for (let step = 0; ; step++) {
    for (const lane of [near + step, near - step]) if (!taken.has(lane)) return lane;
  }
}

/** Scales a loop so that it meets both of its switches, although it is longer than the track beside it. */
function fitBetweenSwitches(chain: PositionedChain, forks: Fork[]): void {
  const [one, two] = forks.filter((fork) => fork.branch === chain && fork.trunk !== chain);
  if (!one || !two || one.tip === two.tip) return;
  const slope = (positionOf(two.trunk, two.toe) - positionOf(one.trunk, one.toe)) / (two.tip - one.tip);
  if (slope * chain.slope <= 0) return;
  chain.slope = slope;
  chain.origin = positionOf(one.trunk, one.toe) - slope * one.tip;
}
