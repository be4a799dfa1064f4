import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { PointField } from "../search/PointField";
import { Field, Options } from "../ui/forms";
import type { Place, Terms } from "./requests";

const DIRECTIONS = [
  ["both", "Both directions"],
  ["forward", "From its beginning to its end"],
  ["backward", "From its end to its beginning"],
];

/** The place as a request gives it. */
export function placeOf(text: (name: string) => string, data: FormData): Terms {
  const ids = (name: string) => data.getAll(name).map(String);
  const chosen = { tracks: ids("tracks"), sidings: ids("sidings") };
  if (text("cover") === "some" && !chosen.tracks.length && !chosen.sidings.length)
    throw new Error("Tick a track, or choose all tracks.");
  if (data.has("point")) return { point: text("point"), ...chosen };
  const km = (name: string) => (text(name) ? Number(text(name)) : null);
  return {
    line: text("line"),
    tracks: chosen.tracks,
    from_point: text("from_point") || null,
    to_point: text("to_point") || null,
    from_km: km("from_km"),
    to_km: km("to_km"),
    direction: text("direction") as Terms["direction"],
  };
}

async function fetchParts(
  { point = "", section }: Place,
  dataset: string,
  on: string | undefined,
  signal: AbortSignal,
) {
  const found: { items: { dataset: string; parts: Schemas["PartView"][] }[] } = section
    ? await body(api.GET("/api/v1/sections/lookup", { params: { query: { ...section, on } }, signal }))
    : await body(
        api.GET("/api/v1/operational-points/{id}", {
          params: { path: { id: point }, query: { on } },
          signal,
        }),
      );
  return found.items.filter((each) => each.dataset === dataset).flatMap((each) => each.parts);
}

interface Props {
  dataset: string;
  /** The element whose tracks are offered. */
  place: Place;
  on?: string;
  given: Terms;
}

export function PlaceFields({ dataset, place, on, given }: Props) {
  const parts = useLoad((signal) => fetchParts(place, dataset, on, signal), [place, dataset, on]).data ?? [];
  const [cover, setCover] = useState(given.tracks?.length || given.sidings?.length ? "some" : "all");
  const [direction, setDirection] = useState<string>(given.direction ?? "both");
  const [ends, setEnds] = useState({ from: given.from_point ?? "", to: given.to_point ?? "" });

  function boxes(name: "tracks" | "sidings", noun: string, kinds: string[]) {
    const own = parts.flatMap(({ kind, id }) => (kinds.includes(kind) && id ? [id] : []));
    return [...new Set([...(given[name] ?? []), ...own])].map((id) => (
      <label key={id} class="row">
        <input type="checkbox" name={name} value={id} defaultChecked={given[name]?.includes(id)} />
        {noun} {id}
      </label>
    ));
  }
  const end = (side: "from" | "to", label: string) => (
    <div class="restriction-pair">
      <PointField
        label={`${label} point`}
        name={`${side}_point`}
        dataset={dataset}
        value={ends[side]}
        onChange={(id) => setEnds({ ...ends, [side]: id })}
      />
      <Field label={`${label} km`} hint="Empty: at the point.">
        <input type="number" step="0.001" name={`${side}_km`} defaultValue={given[`${side}_km`] ?? ""} />
      </Field>
    </div>
  );
  return (
    <>
      {given.point ? (
        <Field label="Point ID">
          <input name="point" required defaultValue={given.point} />
        </Field>
      ) : (
        <>
          <div class="restriction-pair">
            <Field label="Line">
              <input name="line" required defaultValue={given.line ?? ""} />
            </Field>
            <Field label="Direction">
              <select
                name="direction"
                value={direction}
                onChange={({ currentTarget }) => setDirection(currentTarget.value)}
              >
                <Options of={DIRECTIONS} />
              </select>
            </Field>
          </div>
          {end("from", "From")}
          {end("to", "To")}
        </>
      )}
      <Field label="Covers">
        <select name="cover" value={cover} onChange={({ currentTarget }) => setCover(currentTarget.value)}>
          <option value="all">All tracks</option>
          <option value="some">Some tracks</option>
        </select>
      </Field>
      {cover === "some" && (
        <fieldset class="restriction-tracks" aria-label="Tracks">
          {boxes("tracks", "Track", ["section_track", "point_track"])}
          {boxes("sidings", "Siding", ["siding"])}
        </fieldset>
      )}
    </>
  );
}
