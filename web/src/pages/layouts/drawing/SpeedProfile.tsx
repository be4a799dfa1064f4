/** The speeds along one chain of tracks, for trains that run one way. */

import { BANDS, type Derived, type Direction } from "../model";
import type { Chain } from "./geometry/chains";
import type { Scale } from "./geometry/scale";

const HEIGHT = 132;

interface Level {
  left: number;
  right: number;
  speed: number;
  title: string;
}

export function SpeedProfile({
  scale,
  chain,
  derived,
  heading,
}: {
  scale: Scale;
  chain: Chain;
  derived: Derived;
  heading: number;
}) {
  const tracks = new Set(chain.members.map(({ track }) => track.id));
  const shown = ({ track, direction }: { track: string; direction: Direction }) =>
    tracks.has(track) && scale.heading(track, direction) === heading;
  const level = (
    part: { track: string; from_m: number; to_m: number; speed_kmh: number; clause: string },
    what: string,
  ): Level => {
    const ends = [part.from_m, part.to_m].map((at) => scale.at(part.track, at)[0]);
    const title = `${what}: ${part.speed_kmh} km/h (${part.clause})`;
    return { left: Math.min(...ends), right: Math.max(...ends), speed: part.speed_kmh, title };
  };
  const steps = (band: string) =>
    (derived.speed_profiles ?? [])
      .filter((each) => shown(each) && String(each.cant_deficiency_mm) === band)
      .flatMap((each) => each.steps);
  const series = Object.entries(BANDS)
    .reverse()
    .map(([band, name]): [string, Level[]] => [
      `band-${band}`,
      merged(steps(band).map((step) => level(step, name))),
    ]);
  series.push([
    "axle-load",
    (derived.axle_load_restrictions ?? []).filter(shown).map((each) => level(each, "By axle load")),
  ]);
  const all = series.flatMap(([, levels]) => levels);
  const caption = (
    <p class="plan-caption">
      Speed in km/h, running {heading > 0 ? "right →" : "← left"}
      {!all.length && ": no board is in force"}
    </p>
  );
  if (!all.length) return caption;
  const speeds = all.map(({ speed }) => speed);
  const [low, high] = [Math.min(...speeds) - 10, Math.max(...speeds)];
  const y = (speed: number) => 18 + ((high - speed) * (HEIGHT - 22)) / Math.max(high - low, 60);
  const labels = new Map(all.map((each) => [`${Math.round(each.left)} ${each.speed}`, each]));
  return (
    <>
      {caption}
      <svg
        class="plan"
        width={scale.width}
        height={HEIGHT}
        role="img"
        aria-label={`Speed profiles to the ${heading > 0 ? "right" : "left"}`}
      >
        {series.map(([look, levels]) =>
          levels.map(({ left, right, speed, title }, index) => {
            const before = levels[index - 1];
            const from = before && Math.abs(before.right - left) < 0.5 ? before.speed : speed;
            return (
              <path key={look + index} class={`speed ${look}`} d={`M${left} ${y(from)}V${y(speed)}H${right}`}>
                <title>{title}</title>
              </path>
            );
          }),
        )}
        {[...labels].map(([key, { left, right, speed }]) => (
          <text key={key} x={left + Math.min(18, (right - left) / 2)} y={y(speed) - 8}>
            {speed}
          </text>
        ))}
      </svg>
    </>
  );
}

function merged(levels: Level[]): Level[] {
  const joined: Level[] = [];
  for (const level of levels.sort((a, b) => a.left - b.left)) {
    const last = joined.at(-1);
    if (last?.title === level.title && Math.abs(last.right - level.left) < 0.5) last.right = level.right;
    else joined.push(level);
  }
  return joined;
}
