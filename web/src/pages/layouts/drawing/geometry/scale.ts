/** Turns a track and its metres into a point of the drawing. */

import type { Direction, Layout } from "../../model";
import { type Arrangement, isCrossover, type PositionedChain, positionOf } from "./arrangement";
import { along, signOf } from "./chains";

const LANE = 136;
const MARGIN = { top: 92, bottom: 72, side: 56 };

export type Point = [x: number, y: number];

export class Scale {
  readonly width: number;
  readonly height: number;
  private readonly marks: number[];
  private readonly pixels: number[];
  private readonly topLane: number;
  private readonly outlines = new Map<PositionedChain, Point[]>();

  /** Unless `toScale`, crowded places are spread out and empty line is shortened, as on a signalling plan. */
  constructor(
    layout: Layout,
    readonly arrangement: Arrangement,
    { toScale, width }: { toScale: boolean; width: (natural: number) => number },
  ) {
    const { chains } = arrangement;
    this.marks = [...new Set(this.landmarks(layout).map(Math.round))].sort((a, b) => a - b);
    const gaps = this.marks.map((mark, index) => mark - (this.marks[index - 1] ?? mark));
    const rooms = gaps.map((gap) => (toScale ? gap / 8 : Math.min(gap * 2, 13) + 1.2 * Math.sqrt(gap)));
    const natural = rooms.reduce((sum, room) => sum + room, 0) || 1;
    this.width = width(natural + 2 * MARGIN.side);
    let x = MARGIN.side;
    this.pixels = rooms.map((room) => {
      x += (room * (this.width - 2 * MARGIN.side)) / natural;
      return x;
    });
    const lanes = chains.map((chain) => chain.lane);
    this.topLane = Math.min(...lanes);
    this.height = this.laneY(Math.max(...lanes)) + MARGIN.bottom;
  }

  at(track: string, metres: number): Point {
    const found = this.arrangement.members.get(track);
    if (!found) return [0, 0];
    const distance = along(found[1], metres);
    return [this.x(positionOf(found[0], distance)), this.y(found[0], distance)];
  }

  /** 1 if trains of that direction run to the right. */
  heading(track: string, direction: Direction): number {
    const found = this.arrangement.members.get(track);
    return found ? Math.sign(found[0].slope) * found[1].sign * signOf(direction) : 1;
  }

  /** The points of a polyline along a part of a track. */
  line(track: string, from: number, to: number): string {
    const found = this.arrangement.members.get(track);
    if (!found) return "";
    const bends = this.outline(found[0]).map(([distance]) => (distance - found[1].start) * found[1].sign);
    const inner = bends.filter((metres) => (metres - from) * (metres - to) < 0);
    return [from, to, ...inner]
      .sort((a, b) => a - b)
      .map((metres) => this.at(track, metres))
      .join(" ");
  }

  private landmarks(layout: Layout): number[] {
    const { chains, forks, members } = this.arrangement;
    const found = chains.flatMap((chain) => [positionOf(chain, 0), positionOf(chain, chain.length)]);
    for (const { branch, tip, fouling } of forks)
      found.push(positionOf(branch, tip + (tip ? -fouling : fouling)));
    for (const item of Object.values(layout).filter(Array.isArray).flat()) {
      const on = members.get(item.track);
      for (const metres of [item.at_m, item.from_m, item.to_m]) {
        if (on && metres !== undefined) found.push(positionOf(on[0], along(on[1], metres)));
      }
    }
    return found;
  }

  private x(metres: number): number {
    let [low, high] = [0, this.marks.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.marks[middle] ?? 0) <= metres) low = middle;
      else high = middle;
    }
    const point = (index: number): Point => [this.marks[index] ?? 0, this.pixels[index] ?? 0];
    return interpolate(point(low), point(high), metres);
  }

  private y(chain: PositionedChain, distance: number): number {
    const outline = this.outline(chain);
    const next = outline.findIndex(([bend]) => bend >= distance);
    const index = next < 0 ? outline.length - 1 : Math.max(next, 1);
    const across = ([bend, y]: Point): Point => [this.x(positionOf(chain, bend)), y];
    const [before, after] = [outline[index - 1], outline[index]] as [Point, Point];
    return interpolate(across(before), across(after), this.x(positionOf(chain, distance)));
  }

  /** Each bend of a chain: its distance along the chain, and its height. */
  private outline(chain: PositionedChain): Point[] {
    const known = this.outlines.get(chain);
    if (known) return known;
    const { forks } = this.arrangement;
    const own = this.laneY(chain.lane);
    const straight = isCrossover(chain, forks);
    const [first = [], last = []] = [0, chain.length].map((end): Point[] => {
      const fork = forks.find(({ branch, tip }) => branch === chain && Math.abs(tip - end) < 0.01);
      if (!fork) return [[end, own]];
      const toe: Point = [end, this.laneY(fork.trunk.lane)];
      const ramp = Math.min(fork.fouling, chain.length / 2);
      return straight ? [toe] : [toe, [end ? end - ramp : ramp, own]];
    });
    const outline = [...first, ...last.reverse()];
    this.outlines.set(chain, outline);
    return outline;
  }

  private laneY(lane: number): number {
    return MARGIN.top + (lane - this.topLane) * LANE;
  }
}

function interpolate([x0, y0]: Point, [x1, y1]: Point, x: number): number {
  return x1 === x0 ? y0 : y0 + ((x - x0) * (y1 - y0)) / (x1 - x0);
}
