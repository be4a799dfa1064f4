import { ArrowUpDown, X } from "lucide-preact";
import { useLoad } from "../../api/hooks";
import { setQuery, useUrl } from "../../app/location";
import { PointField } from "../../search/PointField";
import { today } from "../../ui/format";
import { Field } from "../../ui/forms";
import { Failure } from "../../ui/states";
import { FleetOptions } from "./FleetOptions";
import { useFleet } from "./fleet";
import { nameOfTrain, unpackTrain } from "./packing";
import type { RouteRequest } from "./request";

export function RouteForm({ request }: { request: RouteRequest }) {
  const { from, to, via, stops, avoid, by, on, departs_at, direction, allow_reversal } = request.route;
  return (
    <div class="stack">
      <div class="route-ends">
        <PointField label="From" value={from} onChange={(id) => setQuery({ from: id })} />
        <PointField label="To" value={to} onChange={(id) => setQuery({ to: id })} />
        <button
          type="button"
          class="button quiet small"
          aria-label="Reverse the route"
          onClick={() =>
            setQuery({ from: to, to: from, via: [...via].reverse(), stops: [...stops].reverse() })
          }
        >
          <ArrowUpDown size={16} aria-hidden />
        </button>
      </div>
      <div class="route-pair">
        <Field label="Day">
          <input
            type="date"
            value={departs_at?.slice(0, 10) ?? on ?? today()}
            onChange={(e) => setQuery({ on: e.currentTarget.value, departs_at: null, arrives_at: null })}
          />
        </Field>
        <Field label="Prefer">
          <select value={by} onChange={(event) => setQuery({ by: event.currentTarget.value })}>
            <option value="shortest">Shortest</option>
            <option value="fastest">Fastest</option>
          </select>
        </Field>
      </div>
      <TrainChoice request={request} />
      <details
        open={
          via.length + stops.length + avoid.length > 0 ||
          direction === "normal" ||
          allow_reversal === false ||
          undefined
        }
      >
        <summary>Via, stops, avoid and direction</summary>
        <div class="stack route-folded">
          <PointList label="Via" name="via" ids={via} />
          <PointList label="Stop" name="stops" ids={stops} />
          <PointList label="Avoid" name="avoid" ids={avoid} />
          <label class="row">
            <input
              type="checkbox"
              checked={direction === "normal"}
              onChange={(event) => setQuery({ direction: event.currentTarget.checked ? "normal" : null })}
            />
            Keep to the normal running direction
          </label>
          <label class="row">
            <input
              type="checkbox"
              checked={allow_reversal === false}
              onChange={(event) => setQuery({ allow_reversal: event.currentTarget.checked ? "false" : null })}
            />
            Never reverse on the way
          </label>
        </div>
      </details>
      <RunTimes />
    </div>
  );
}

function RunTimes() {
  const given = useUrl().searchParams;
  const field = (label: string, name: string) => (
    <Field label={label}>
      <input
        type="datetime-local"
        value={given.get(name)?.slice(0, 16) ?? ""}
        onChange={({ currentTarget: { value } }) => setQuery({ [name]: value && `${value}Z` })}
      />
    </Field>
  );
  return (
    <details open={given.has("departs_at") || given.has("arrives_at") || undefined}>
      <summary>Times of the run</summary>
      <div class="stack route-folded">
        {field("Departs, in UTC", "departs_at")}
        {field("Arrives by, in UTC", "arrives_at")}
        <small class="muted">
          With both, only the restrictions and closures between them count, not the whole day’s.
        </small>
      </div>
    </details>
  );
}

function PointList({ label, name, ids }: { label: string; name: string; ids: string[] }) {
  const put = (place: number, id: string) =>
    setQuery({ [name]: [...ids.slice(0, place), id, ...ids.slice(place + 1)] });
  return (
    <>
      {[...ids, ""].map((id, place) => (
        <div class="route-point" key={place}>
          <PointField
            label={place ? `${label} ${place + 1}` : label}
            value={id}
            onChange={(to) => put(place, to)}
          />
          {id && (
            <button
              type="button"
              class="button quiet"
              aria-label={`Remove ${name} point ${place + 1}`}
              onClick={() => put(place, "")}
            >
              <X size={16} aria-hidden />
            </button>
          )}
        </div>
      ))}
    </>
  );
}

function TrainChoice({
  request: { vehicle, trainOf, packed, avoid_incompatible },
}: {
  request: RouteRequest;
}) {
  const { data: carried } = useLoad(async () => (packed ? unpackTrain(packed) : null), packed);
  const { data: fleet, error, reload } = useFleet();
  return (
    <>
      <Field label="Train">
        <select
          value={trainOf ?? packed ?? vehicle}
          onChange={(event) => setQuery({ vehicle: event.currentTarget.value, train_of: null, train: null })}
        >
          <option value="">No train: the route alone</option>
          {trainOf && <option value={trainOf}>The watched route's train</option>}
          {packed && <option value={packed}>{nameOfTrain(carried)} (not saved)</option>}
          <FleetOptions fleet={fleet} />
        </select>
      </Field>
      <Failure error={error} retry={reload} />
      {(vehicle || trainOf || packed) && (
        <label class="row">
          <input
            type="checkbox"
            checked={avoid_incompatible}
            onChange={(event) => setQuery({ avoid_incompatible: event.currentTarget.checked || null })}
          />
          Find a route that it can run
        </label>
      )}
    </>
  );
}
