/** The schematic itself. The API has laid it out. */

import type { ComponentChildren } from "preact";
import type { Schemas } from "../../../api/client";
import { links } from "../../../app/links";
import { navigate, type TimeQuery, urlWith } from "../../../app/location";
import { type Arrow, arrowsAlong, type Diagram, linesOf, pathOf, type Stretch, slopesOf } from "./geometry";
import { type Passage, wayOf } from "./passage";
import { Chevron, MarkSymbol, OneWay, Reversal } from "./symbols";
import { exitInWords, exitLine, exitName, MARKS, shorten } from "./wording";

export interface DrawingProps {
  diagram: Diagram;
  scale: number;
  passage?: Passage;
  /** The stretches of the track that the reader has picked. */
  picked?: Stretch[];
  when: TimeQuery;
}

const USES = ["running_track", "siding", "none"];
const at = (x: number, y: number) => `translate(${x} ${y})`;
const turned = ({ x, y, degrees }: Arrow) => `${at(x, y)} rotate(${degrees})`;

function Link({
  href,
  label,
  skip,
  children,
}: {
  href?: string;
  label: string;
  skip?: boolean;
  children: ComponentChildren;
}) {
  const content = [<title key="title">{label}</title>, children];
  if (!href) return <g>{content}</g>;
  function follow(event: MouseEvent) {
    if (event.ctrlKey || event.metaKey || event.shiftKey || !href) return;
    event.preventDefault();
    navigate(href);
  }
  return (
    <a href={href} tabindex={skip ? -1 : undefined} onClick={follow}>
      {content}
    </a>
  );
}

function Exit({ exit }: { exit: Schemas["DiagramExit"] }) {
  const points = [...new Set(exit.destinations.map(({ point }) => point))];
  const [sign, line] = [exit.side === "left" ? -1 : 1, exitLine(exit)];
  const href =
    points.length === 1 && points[0]
      ? urlWith({ id: points[0], dataset: null, part: null, track: null })
      : undefined;
  return (
    <g class={`exit ${exit.side}`} transform={at(exit.x, exit.y)}>
      <path transform={`scale(${sign} 1)`} d="M-2-6L5 0L-2 6" />
      <Link href={href} label={`To ${exitInWords(exit)}`}>
        <text x={12 * sign} y={line ? -6 : 0}>
          {shorten(exitName(exit), 24)}
        </text>
        <text class="quiet" x={12 * sign} y={8}>
          {shorten(line, 24)}
        </text>
      </Link>
    </g>
  );
}

function Rails({ diagram: { elements = [], moves = [] } }: { diagram: Diagram }) {
  const ranks = new Map(elements.map(({ id, use }) => [id, USES.indexOf(use)]));
  const passable = moves.filter(({ line }) => line.length);
  const useOf = ({ a, b }: Schemas["DiagramMove"]) =>
    USES[Math.max(ranks.get(a.element) ?? 0, ranks.get(b.element) ?? 0)];
  const rails = [
    ...elements.map(({ line, use, name }) => ({ line, use, name: `Linear element ${name}` })),
    ...passable.map((move) => ({ line: move.line, use: useOf(move), name: undefined })),
  ];
  const draw = ({ line, use, name }: (typeof rails)[number], index: number) => (
    <path key={index} class={`rail ${use}`} d={pathOf(line)}>
      {name && <title>{name}</title>}
    </path>
  );
  const sloping = rails.filter(({ line }) => slopesOf(line).length);
  // A gap on either side tells a track that passes over another from one that joins it.
  return (
    <g>
      {rails.filter(({ line }) => !slopesOf(line).length).map(draw)}
      <path
        class="casing"
        d={sloping
          .flatMap(({ line }) => slopesOf(line))
          .map(pathOf)
          .join("")}
      />
      {sloping.map(draw)}
    </g>
  );
}

export function Drawing({ diagram, scale, passage, picked, when }: DrawingProps) {
  const { width = 0, height = 0, marks = [], moves = [], exits = [] } = diagram;
  const isLabelled = (x: number, y: number) =>
    marks.some(
      (each) => ["track", "siding"].includes(each.kind) && each.y === y && Math.abs(each.x - x) < 30,
    );
  const oneWay = moves.flatMap(({ navigability, line }) =>
    navigability === "Both" ? [] : arrowsAlong(navigability === "AB" ? line : line.toReversed(), Infinity),
  );
  return (
    // biome-ignore lint/a11y/useSemanticElements: an SVG that holds links cannot have the role img
    <svg
      class="diagram"
      role="group"
      aria-label="Schematic of the tracks. The tables below say the same in words."
      width={width * scale}
      height={height * scale}
      viewBox={`0 0 ${width} ${height}`}
    >
      <path class="picked" d={wayOf(diagram, picked).map(pathOf).join("")} />
      <path
        class="edge"
        transform={at(0, -16.5)}
        d={marks
          .flatMap((each) => (each.kind === "platform" ? linesOf(diagram, each.stretches) : []))
          .map(pathOf)
          .join("")}
      />
      <Rails diagram={diagram} />
      {passage?.runs.map((run, index) => (
        <path key={index} class="route" d={pathOf(run)} />
      ))}
      {passage?.runs
        .flatMap((run) => arrowsAlong(run, 46))
        .map((arrow, index) => (
          <g key={index} transform={turned(arrow)}>
            <Chevron />
          </g>
        ))}
      {oneWay.map((arrow, index) => (
        <g key={index} transform={turned(arrow)}>
          <OneWay />
        </g>
      ))}
      {marks.map((mark, index) => (
        <g key={index} transform={at(mark.x, mark.y)}>
          <Link
            skip
            label={`${MARKS[mark.kind]} ${mark.name}`}
            href={
              mark.id
                ? links.topology(mark.kind, mark.id, { dataset: mark.dataset ?? undefined, ...when })
                : undefined
            }
          >
            <MarkSymbol {...mark} />
          </Link>
        </g>
      ))}
      {exits.map((exit, index) => (
        <Exit key={index} exit={exit} />
      ))}
      {passage?.reversals.map(([x, y], index) => (
        <g key={index} transform={at(x, isLabelled(x, y) ? y + 20 : y)}>
          <title>The train reverses</title>
          <Reversal />
        </g>
      ))}
    </svg>
  );
}
