/** The tracks, with everything that stands along them. */

import { urlWith } from "../../../app/location";
import type { Derived, Finding, Layout } from "../model";
import type { Scale } from "./geometry/scale";
import { type Mark, marksOf } from "./marks";
import { SYMBOLS } from "./symbols";

const LABEL_WIDTH = 60;

interface Props {
  layout: Layout;
  scale: Scale;
}

export function Plan({
  layout,
  scale,
  derived,
  findings,
  chosen,
}: Props & { derived: Derived; findings: Finding[]; chosen: number }) {
  const stretches = {
    tunnel: layout.tunnels,
    bridge: [...(layout.bridges ?? []), ...(layout.big_metal_masses ?? [])],
    platform: layout.platforms,
  };
  const marks = marksOf(layout, derived);
  const posts = marks.filter((mark) => mark.look === "speed-board");
  return (
    <svg class="plan" width={scale.width} height={scale.height} aria-label="Track plan">
      <Stations layout={layout} scale={scale} />
      {Object.entries(stretches).map(([kind, items]) =>
        items?.map(({ id, track, from_m, to_m }, index) => (
          <polyline
            key={kind + index}
            class={kind}
            points={scale.line(track, from_m, to_m)}
            transform={kind === "platform" ? "translate(0 -13)" : undefined}
          >
            <title>{`${id}: ${kind}, ${Math.round(to_m - from_m)} m`}</title>
          </polyline>
        )),
      )}
      {layout.tracks.map(({ id, length_m, kind = "line", main }, index) => {
        const [x, y] = scale.at(id, length_m * 0.5);
        return (
          <g key={index}>
            <polyline
              class={kind === "line" || main ? "track main" : "track"}
              points={scale.line(id, 0, length_m)}
            >
              <title>{`Track ${id}, ${length_m} m`}</title>
            </polyline>
            {kind !== "connecting" && (
              <text class="track-name" x={x} y={y + 27}>
                {id}
              </text>
            )}
          </g>
        );
      })}
      {marks.map((mark, index) => (
        <MarkSymbol key={index} mark={mark} scale={scale} anchor={anchorOf(mark, posts, scale)} />
      ))}
      <Pins scale={scale} findings={findings} chosen={chosen} />
    </svg>
  );
}

/** Chooses the text anchor that moves a border's name away from the speeds on a post beside it. */
function anchorOf(mark: Mark, posts: Mark[], scale: Scale): string | undefined {
  if (mark.symbol !== "border") return undefined;
  const [x, y] = scale.at(mark.track, mark.at_m);
  const beside = posts
    .map((post) => scale.at(post.track, post.at_m))
    .find(([postX, postY]) => postY === y && Math.abs(postX - x) < LABEL_WIDTH);
  return beside && (beside[0] >= x ? "end" : "start");
}

function Stations({ layout, scale }: Props) {
  return (
    <>
      {layout.stations?.map(({ id, name }, index) => {
        const tracks = layout.tracks.filter((track) => track.station === id);
        const ends = tracks.flatMap((track) => [0, track.length_m].map((at) => scale.at(track.id, at)[0]));
        if (!ends.length) return null;
        const [left, right] = [Math.min(...ends), Math.max(...ends)];
        return (
          <g key={index}>
            <rect class="station" x={left} width={right - left} height={scale.height} />
            <text class="station-name" x={(left + right) / 2} y="18">
              {name ?? id}
            </text>
          </g>
        );
      })}
    </>
  );
}

function MarkSymbol({
  mark: { track, at_m, direction, symbol, title, label, offset = 0, look },
  scale,
  anchor,
}: {
  mark: Mark;
  scale: Scale;
  anchor?: string;
}) {
  const heading = direction ? scale.heading(track, direction) : 1;
  return (
    <g class={look} transform={`translate(${scale.at(track, at_m)})`}>
      <title>{title}</title>
      <g transform={`scale(${heading})`}>{symbol ? SYMBOLS[symbol] : <path class="post" d="M0 3v32h6" />}</g>
      {label?.split(" | ").map((line, index) => (
        <text
          key={index}
          class={anchor}
          x={offset === 28 ? heading * 9 : 0}
          y={heading * (offset + 10 * index)}
        >
          {line}
        </text>
      ))}
    </g>
  );
}

/** Draws one pin for each place with findings, which shows the chosen finding or else the first. */
function Pins({ scale, findings, chosen }: { scale: Scale; findings: Finding[]; chosen: number }) {
  const pins = new Map<string, [number, Finding][]>();
  findings.forEach((finding, index) => {
    if (!finding.track || typeof finding.at_m !== "number") return;
    const place = String(scale.at(finding.track, finding.at_m));
    pins.set(place, [...(pins.get(place) ?? []), [index + 1, finding]]);
  });
  return (
    <>
      {[...pins].map(([place, here]) => {
        const [number] = here.find(([each]) => each === chosen) ?? here[0] ?? [];
        const severity = here.some(([, finding]) => finding.severity === "error") ? "error" : "warning";
        return (
          <g
            key={place}
            class={`pin ${severity}`}
            transform={`translate(${place})`}
            data-chosen={number === chosen || undefined}
          >
            <a href={urlWith({ finding: number, tab: "findings" })} aria-label={`Finding ${number}`}>
              <title>{here.map(([each, { message }]) => `${each}. ${message}`).join("\n")}</title>
              <path d="M0 0v-28" />
              <circle cy="-38" r="11" />
              <text y="-38">{`${number}${here.length > 1 ? "+" : ""}`}</text>
            </a>
          </g>
        );
      })}
    </>
  );
}
