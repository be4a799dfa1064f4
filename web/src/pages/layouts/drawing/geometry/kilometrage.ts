import type { Layout, Track } from "../../model";

/** A part of a track without a jump in its kilometrage. */
export interface Run {
  from: number;
  to: number;
  km: number;
  sign: number;
}

export function runsOf(layout: Layout, track: Track): Run[] {
  const sign = (way?: string | null) => (way === "falling" ? -1 : 1);
  let last = { from: 0, to: track.length_m, km: track.start_km ?? 0, sign: sign(track.kilometrage) };
  const runs = [last];
  const jumps = (layout.kilometrage_jumps ?? []).filter((jump) => jump.track === track.id);
  for (const { at_m, km_after, kilometrage } of jumps.sort((a, b) => a.at_m - b.at_m)) {
    last.to = at_m;
    last = {
      from: at_m,
      to: track.length_m,
      km: km_after,
      sign: kilometrage ? sign(kilometrage) : last.sign,
    };
    runs.push(last);
  }
  return runs;
}

export const kmAt = (run: Run, metres: number) => run.km + (run.sign * (metres - run.from)) / 1000;

export const metresAt = (run: Run, km: number) => run.from + (km - run.km) * 1000 * run.sign;
