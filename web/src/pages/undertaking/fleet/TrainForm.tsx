import { X } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../../api/client";
import { Field, Form } from "../../../ui/forms";
import { type Fleet, vehicleName } from "../../route/fleet";

interface Props {
  fleet: Fleet;
  old?: Schemas["SavedTrain"];
  onSaved: () => void;
}

export function TrainForm({ fleet, old, onSaved }: Props) {
  const [vehicles, setVehicles] = useState(old?.train.vehicles ?? []);
  const offered = [
    ...fleet.vehicles.map((each) => each.id),
    ...fleet.examples.filter((each) => !("vehicles" in each.vehicle)).map((each) => each.name),
  ];

  async function save(text: (name: string) => string) {
    if (!vehicles.length) throw new Error("Add at least one vehicle.");
    const body = {
      ...old?.train,
      name: text("name"),
      max_speed_kmh: Number(text("speed")) || null,
      vehicles,
    };
    if (old) await api.PUT("/api/v1/trains/{id}", { params: { path: { id: old.id } }, body });
    else await api.POST("/api/v1/trains", { body });
    onSaved();
  }

  return (
    <Form submit="Save" onSubmit={save}>
      <div class="inbox-fields">
        <Field label="Name">
          <input name="name" required defaultValue={old?.train.name ?? ""} />
        </Field>
        <Field label="Top speed (km/h)" hint="If lower than its slowest vehicle's.">
          <input
            name="speed"
            type="number"
            min="1"
            step="any"
            defaultValue={String(old?.train.max_speed_kmh ?? "")}
          />
        </Field>
      </div>
      {vehicles.map((coupled, place) => {
        const name = vehicleName(fleet, coupled.vehicle);
        const recount = (count: number) =>
          setVehicles(vehicles.map((each) => (each === coupled ? { ...each, count } : each)));
        return (
          <div key={place} class="row inbox-coupled">
            <input
              type="number"
              min="1"
              required
              aria-label={`Number of ${name}`}
              value={coupled.count}
              onChange={(event) => recount(Number(event.currentTarget.value))}
            />
            <span>× {name}</span>
            <button
              type="button"
              class="button quiet small"
              aria-label={`Uncouple ${name}`}
              onClick={() => setVehicles(vehicles.filter((each) => each !== coupled))}
            >
              <X size={16} aria-hidden />
            </button>
          </div>
        );
      })}
      <Field label="Add a vehicle" hint="From the front to the rear.">
        <select
          value=""
          onChange={(event) => setVehicles([...vehicles, { vehicle: event.currentTarget.value, count: 1 }])}
        >
          <option value="">Choose</option>
          {offered.map((id, place) => (
            <option key={id} value={id}>
              {vehicleName(fleet, id) + (place < fleet.vehicles.length ? "" : " (example)")}
            </option>
          ))}
        </select>
      </Field>
    </Form>
  );
}
