/** Tracks that continue one another form a chain, which is drawn as one line. */

import type { Direction, Layout, Track } from "../../model";

export interface Member {
  track: Track;
  /** How far along the chain the track's start lies. */
  start: number;
  /** Whether the track is measured with the chain or against it. */
  sign: number;
}

export interface Chain {
  members: Member[];
  length: number;
}

export const signOf = (direction: Direction) => (direction === "forward" ? 1 : -1);

export const along = ({ start, sign }: Member, metres: number) => start + sign * metres;

/** Joins the tracks of a layout into chains, the longest first. */
export function chainsOf({ tracks, joints = [] }: Layout): Chain[] {
  const free = new Map(tracks.map((track) => [track.id, track]));
  const joined = new Map<string, (typeof joints)[number]["to"]>();
  for (const { from, to } of joints) {
    joined.set(`${from.end} ${from.track}`, to).set(`${to.end} ${to.track}`, from);
  }
  const chains: Chain[] = [];
  for (const track of free.values()) {
    free.delete(track.id);
    const members: Member[] = [{ track, start: 0, sign: 1 }];
    const reached = [-1, 1].map((way) => {
      let edge = way > 0 ? track.length_m : 0;
      let end = joined.get(`${way > 0 ? "end" : "start"} ${track.id}`);
      for (let next = end && free.get(end.track); end && next; next = end && free.get(end.track)) {
        free.delete(next.id);
        const far = edge + way * next.length_m;
        const atStart: boolean = end.end === "start";
        members.push({ track: next, start: atStart ? edge : far, sign: atStart ? way : -way });
        edge = far;
        end = joined.get(`${atStart ? "end" : "start"} ${next.id}`);
      }
      return edge;
    });
    const first = Math.min(...reached);
    for (const member of members) member.start -= first;
    members.sort((a, b) => along(a, a.track.length_m / 2) - along(b, b.track.length_m / 2));
    chains.push({ members, length: Math.max(...reached) - first });
  }
  return chains.sort((a, b) => b.length - a.length);
}
