/** What a track diagram shows, as tables. */

import type { Schemas } from "../../../api/client";
import { links } from "../../../app/links";
import { setQuery, type TimeQuery } from "../../../app/location";
import { type Column, Table } from "../../../ui/Table";
import type { Diagram } from "./geometry";
import { carriedInWords, exitInWords, listed, MARKS } from "./wording";

type Track = Schemas["DiagramTrack"];

const PASSAGES = { Both: "Both ways", AB: "This way only", BA: "This way only", None: "No passage" };
const CONNECTIONS = {
  both: "Both ways",
  forward: "This way only",
  backward: "This way only",
  none: "No passage",
};
const FACING: Record<string, string> = { left: "to the left", right: "to the right", both: "both ways" };

export const trackKey = ({ kind, id }: Track) => `${kind} ${id}`;

function Titled<Row>(props: { label: string; columns: Column<Row>[]; rows: readonly Row[] }) {
  return (
    <div>
      <h3>{props.label}</h3>
      <Table {...props} />
    </div>
  );
}

export function Tracks({ diagram, picked }: { diagram: Diagram; picked?: Track }) {
  if (!diagram.tracks.length) return null;
  const isDrawn = ({ stretches }: Track) =>
    stretches.some(({ element }) => diagram.elements?.some(({ id }) => id === element));
  const exits = (track: Track, numbers: number[]) => {
    const own = diagram.exits?.filter((_, number) => numbers.includes(number)) ?? [];
    if (!isDrawn(track)) return "Not drawn";
    return own.length ? [...new Set(own.map(exitInWords))].map((text) => <div key={text}>{text}</div>) : "–";
  };
  const name = (track: Track) =>
    isDrawn(track) ? (
      <button
        type="button"
        class="button small"
        aria-pressed={track === picked}
        onClick={() => setQuery({ track: track === picked ? null : trackKey(track) }, { replace: true })}
      >
        {MARKS[track.kind]} {track.id}
      </button>
    ) : (
      `${MARKS[track.kind]} ${track.id}`
    );
  return (
    <Titled
      label="Tracks and sidings"
      rows={diagram.tracks}
      columns={[
        { title: "Track", cell: name },
        { title: "Platforms", cell: ({ platforms }) => listed(platforms) || "–" },
        { title: "Signals", cell: ({ signals }) => listed(signals) || "–" },
        ...(diagram.basis === "topology"
          ? [
              { title: "Direct from", cell: (track: Track) => exits(track, track.arrivals) },
              { title: "Direct to", cell: (track: Track) => exits(track, track.departures) },
            ]
          : []),
      ]}
    />
  );
}

export function Connections({ diagram: { connections } }: { diagram: Diagram }) {
  if (!connections.length) return null;
  return (
    <Titled
      label="Connections"
      rows={connections}
      columns={[
        { title: "From", cell: ({ start, end, direction }) => (direction === "backward" ? end : start) },
        { title: "To", cell: ({ start, end, direction }) => (direction === "backward" ? start : end) },
        { title: "Passage", cell: ({ direction }) => CONNECTIONS[direction] },
      ]}
    />
  );
}

export function Moves({ diagram, when }: { diagram: Diagram; when: TimeQuery }) {
  if (!diagram.moves?.length) return null;
  const end = ({ element, at_origin }: Schemas["DiagramEnd"]) => {
    const own = diagram.elements?.find(({ id }) => id === element);
    return (
      <>
        <a href={links.topology("linear_element", element, { dataset: own?.dataset, ...when })}>
          {own?.name}
        </a>
        , {at_origin ? "origin" : "end"} <span class="muted">{carriedInWords(diagram, element)}</span>
      </>
    );
  };
  return (
    <Titled
      label="Moves"
      rows={diagram.moves}
      columns={[
        { title: "From", cell: ({ a, b, navigability }) => end(navigability === "BA" ? b : a) },
        { title: "To", cell: ({ a, b, navigability }) => end(navigability === "BA" ? a : b) },
        { title: "Switch", cell: ({ switches }) => listed(switches) || "–" },
        {
          title: "Passage",
          cell: ({ navigability }) => (navigability ? PASSAGES[navigability] : "Not stated"),
        },
      ]}
    />
  );
}

export function Installations({ diagram, when }: { diagram: Diagram; when: TimeQuery }) {
  const rows = diagram.marks?.filter(({ kind }) => kind !== "track" && kind !== "siding") ?? [];
  if (!rows.length) return null;
  const name = ({ kind, name, id, dataset }: Schemas["DiagramMark"]) =>
    id ? (
      <a href={links.topology(kind, id, { dataset: dataset ?? undefined, ...when })}>{name}</a>
    ) : (
      name || "–"
    );
  return (
    <Titled
      label="Signals, switches and ends"
      rows={rows}
      columns={[
        {
          title: "Kind",
          cell: ({ kind, facing }) =>
            MARKS[kind] + (kind === "signal" && facing ? `, for trains ${FACING[facing]}` : ""),
        },
        { title: "Name", cell: name },
        {
          title: "On",
          cell: ({ element }) => (
            <>
              {diagram.elements?.find(({ id }) => id === element)?.name}{" "}
              <span class="muted">{carriedInWords(diagram, element)}</span>
            </>
          ),
        },
      ]}
    />
  );
}
