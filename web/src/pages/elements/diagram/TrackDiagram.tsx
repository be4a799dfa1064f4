/** The card with a point's track diagram, and the route through it that the URL asks for. */

import { useMemo, useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { setQuery, timeQueryOf, urlWith, useUrl } from "../../../app/location";
import { PointField } from "../../../search/PointField";
import { Failure, Spinner } from "../../../ui/states";
import { findRoute, routeRequestOf } from "../../route/request";
import type { Diagram } from "./geometry";
import { passageOf } from "./passage";
import { Connections, Installations, Moves, Tracks, trackKey } from "./Tables";
import { Viewport } from "./Viewport";
import { passageInWords } from "./wording";
import "./diagram.css";

const ROUTE_QUERY = [
  "from",
  "to",
  "via",
  "avoid",
  "datasets",
  "by",
  "direction",
  "vehicle",
  "avoid_incompatible",
  "allow_reversal",
];
/** What the card keeps in the URL. */
export const DIAGRAM_QUERY = [...ROUTE_QUERY, "track"];

export function TrackDiagram({ id, dataset }: { id: string; dataset: string }) {
  const url = useUrl();
  const params = { path: { id }, query: { dataset, ...timeQueryOf(url) } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/track-diagrams/{id}", { params, signal })) as Promise<Diagram>,
    params,
  );
  const [chosen, setChosen] = useState<boolean>();
  const isDrawn = loaded.data?.basis === "topology";
  const isOpen = chosen ?? (isDrawn || url.searchParams.has("from") || url.searchParams.has("to"));
  return (
    <details
      class="card diagram-card"
      open={isOpen}
      onToggle={({ currentTarget: { open } }) => open === isOpen || setChosen(open)}
    >
      <summary>
        <h2>Track diagram</h2>{" "}
        {loaded.data && !isDrawn && <span class="muted">The data gives no layout</span>}
      </summary>
      {isOpen && (
        <div class="stack">
          <Failure error={loaded.error} retry={loaded.reload} />
          {loaded.data ? <Content diagram={loaded.data} /> : loaded.loading && <Spinner />}
        </div>
      )}
    </details>
  );
}

function stretchesOf({ path }: Schemas["Route"]) {
  return (
    path?.points.flatMap((point, index) => [...point.stretches, ...(path.legs[index]?.stretches ?? [])]) ?? []
  );
}

function Content({ diagram }: { diagram: Diagram }) {
  const url = useUrl();
  const [when, request] = [timeQueryOf(url), routeRequestOf(url)];
  const found = useLoad((signal) => findRoute(request, signal), request);
  const route = found.loading ? undefined : found.data?.route;
  const passage = useMemo(
    () => route && passageOf(diagram, stretchesOf(route), route.reversals ?? []),
    [diagram, route],
  );
  const picked = diagram.tracks.find((track) => trackKey(track) === url.searchParams.get("track"));
  const isDrawn = diagram.basis === "topology";
  const planner = Object.fromEntries(ROUTE_QUERY.map((name) => [name, url.searchParams.getAll(name)]));
  const unnamed = passage?.runs.length
    ? "The route runs on track in this diagram, but does not name this point."
    : "The route does not pass this point.";
  return (
    <>
      <RouteChoice diagram={diagram} from={request.route.from} to={request.route.to} />
      {!found.loading && <Failure error={found.error} />}
      {found.loading && request.route.from && request.route.to && <Spinner label="Finding the route" />}
      {route && (
        <p class="notice" role="status">
          <span>{passageInWords(route, diagram.id) || unnamed}</span>
          <a href={withQuery("/route", { ...planner, ...when })}>The whole route</a>
        </p>
      )}
      {isDrawn && <Viewport diagram={diagram} passage={passage} picked={picked?.stretches} when={when} />}
      {diagram.notes.map((note) => (
        <p key={note} class="muted">
          {note}
        </p>
      ))}
      {isDrawn ? (
        <InWords diagram={diagram} picked={picked} />
      ) : (
        <>
          <Tracks diagram={diagram} />
          <Connections diagram={diagram} />
        </>
      )}
    </>
  );
}

function InWords({ diagram, picked }: { diagram: Diagram; picked?: Schemas["DiagramTrack"] }) {
  const when = timeQueryOf(useUrl());
  return (
    <details>
      <summary>Tracks, moves and signals as tables</summary>
      <div class="stack diagram-tables">
        <Tracks diagram={diagram} picked={picked} />
        <Moves diagram={diagram} when={when} />
        <Connections diagram={diagram} />
        <Installations diagram={diagram} when={when} />
      </div>
    </details>
  );
}

function RouteChoice({ diagram, from, to }: { diagram: Diagram; from: string; to: string }) {
  const cleared = Object.fromEntries(ROUTE_QUERY.map((name) => [name, null]));
  // A route that is chosen here passes this point, even if a shorter one does not.
  function choose(ends: { from: string; to: string }) {
    const isEnd = [ends.from, ends.to].some((id) => id.trim() === diagram.id.trim());
    if (ends.from !== from || ends.to !== to)
      setQuery({ ...ends, via: isEnd || !(ends.from && ends.to) ? null : diagram.id });
  }
  const names = [...new Set(diagram.neighbours.map(({ name }) => name))];
  const example = (index: number) => (names[index] ? `Such as ${names[index]}` : undefined);
  return (
    <div class="row">
      <PointField
        label="Show a route from"
        value={from}
        placeholder={example(0)}
        onChange={(id) => choose({ from: id, to })}
      />
      <PointField
        label="Through here to"
        value={to}
        placeholder={example(1)}
        onChange={(id) => choose({ from, to: id })}
      />
      {(from || to) && (
        <a class="button" href={urlWith(cleared)}>
          Clear the route
        </a>
      )}
    </div>
  );
}
