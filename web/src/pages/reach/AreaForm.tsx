import { api, type Query } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { fetchAllPages } from "../../api/paging";
import { setQuery } from "../../app/location";
import { PointField } from "../../search/PointField";
import { today } from "../../ui/format";
import { Field } from "../../ui/forms";
import { Failure } from "../../ui/states";
import { FleetOptions } from "../route/FleetOptions";
import { useFleet } from "../route/fleet";
import type { AreaQuery } from "./view";

const change = (changes: Query) => setQuery({ ...changes, cursor: null });

export function AreaForm({ query: { vehicle, datasets, depot, on } }: { query: AreaQuery }) {
  const fleet = useFleet();
  const all = useLoad(
    () => fetchAllPages((query) => api.GET("/api/v1/datasets", { params: { query } })),
    null,
  );
  const toggle = (name: string) =>
    change({
      datasets: datasets.includes(name) ? datasets.filter((each) => each !== name) : [...datasets, name],
    });
  return (
    <div class="stack">
      <Field label="Vehicle or train">
        <select value={vehicle} onChange={(event) => change({ vehicle: event.currentTarget.value })}>
          <option value="">Choose one</option>
          <FleetOptions fleet={fleet.data} />
        </select>
      </Field>
      <Failure error={fleet.error} retry={fleet.reload} />
      <div class="route-pair">
        <PointField label="Depot" value={depot ?? ""} onChange={(id) => change({ depot: id })} />
        <Field label="Day">
          <input
            type="date"
            value={on ?? today()}
            onChange={(event) => change({ on: event.currentTarget.value })}
          />
        </Field>
      </div>
      <details>
        <summary>Datasets: {datasets.join(", ") || "all"}</summary>
        <div class="reach-datasets">
          {[...new Set([...(all.data ?? []).map((each) => each.name), ...datasets])].map((name) => (
            <label key={name} class="row">
              <input type="checkbox" checked={datasets.includes(name)} onChange={() => toggle(name)} />
              {name}
            </label>
          ))}
        </div>
        <Failure error={all.error} retry={all.reload} />
      </details>
    </div>
  );
}
