import { ArrowUp } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { api, type Schemas, withQuery } from "../../../api/client";
import { Field, Form } from "../../../ui/forms";
import { type Fleet, vehicleName } from "../../route/fleet";
import { Remove, ValueFields } from "./ValueField";
import { useOpenAt, VehicleFields } from "./VehicleFields";
import { same, type Values } from "./values";

type Train = Schemas["SavedTrain"]["train"];
type Coupled = Train["vehicles"][number];

interface Props {
  fleet: Fleet;
  fields: Schemas["VehicleFields"];
  /** The id of the saved train that is edited. */
  id?: string;
  /** What it starts with. */
  train?: Train;
  /** The field to open at. */
  field: string | null;
  /** Called once there is something to lose. */
  onEdit: () => void;
  onSaved: () => void;
}

export function TrainForm({ fleet, fields, id, train, field, onEdit, onSaved }: Props) {
  const [values, setValues] = useState<Values>({ ...train });
  const [entries, setEntries] = useState(
    (train?.vehicles ?? []).map((coupled, key) => ({ ...coupled, key, before: coupled.vehicle })),
  );
  const holder = useOpenAt(field);
  const [opened] = useState({ values, entries });
  useEffect(() => {
    if (!same({ values, entries }, opened)) onEdit();
  }, [values, entries]);
  const offered = [
    ...fleet.vehicles.map((each) => each.id),
    ...fleet.examples.filter((each) => !("vehicles" in each.vehicle)).map((each) => each.name),
  ];
  const isSaved = (vehicle: string) => fleet.vehicles.some((each) => each.id === vehicle);

  async function save() {
    if (!entries.length) throw new Error("Add at least one vehicle.");
    const body = { ...values, vehicles: entries.map(({ vehicle, count }) => ({ vehicle, count })) };
    if (id) await api.PUT("/api/v1/trains/{id}", { params: { path: { id } }, body });
    else await api.POST("/api/v1/trains", { body });
    onSaved();
  }

  function couple(vehicle: string) {
    const key = Math.max(0, ...entries.map((each) => each.key)) + 1;
    setEntries([...entries, { vehicle, count: 1, key, before: vehicle }]);
  }

  return (
    <div ref={holder} class="vehicle-form" onInput={onEdit}>
      <Form submit="Save" onSubmit={save}>
        {train && !id && (
          <p class="notice warn">This is a copy of a fictional example, and so is each of its vehicles.</p>
        )}
        <ValueFields fields={fields.train} values={values} onChange={setValues} />
        <h3>Vehicles, from the front</h3>
        {entries.map((entry, place) => {
          const { vehicle, count, before } = entry;
          const name = vehicleName(fleet, vehicle);
          const others = entries.filter((each) => each !== entry);
          const change = (changes: Partial<Coupled>) =>
            setEntries(entries.map((each) => (each === entry ? { ...each, ...changes } : each)));
          return (
            <div key={entry.key} class="stack">
              <div class="row inbox-coupled">
                <input
                  type="number"
                  min="1"
                  max="500"
                  required
                  aria-label={`Number of ${name}`}
                  value={count}
                  onChange={(event) => change({ count: Number(event.currentTarget.value) })}
                />
                <span>× {name}</span>
                {typeof vehicle === "string" && (
                  <a
                    href={withQuery("/inbox", { tab: "vehicles", vehicle, field })}
                    target="_blank"
                    rel="noreferrer"
                  >
                    {isSaved(vehicle) ? "Its values" : "The values of this fictional example"}
                  </a>
                )}
                {place > 0 && (
                  <button
                    type="button"
                    class="button quiet small"
                    aria-label={`Move ${name} forward`}
                    onClick={() =>
                      setEntries([...others.slice(0, place - 1), entry, ...others.slice(place - 1)])
                    }
                  >
                    <ArrowUp size={16} aria-hidden />
                  </button>
                )}
                <Remove what={name} act={() => setEntries(others)} />
              </div>
              {typeof vehicle !== "string" && (
                <details class="vehicle-record">
                  <summary>Its values, which only this train has</summary>
                  <VehicleFields
                    groups={fields.vehicle}
                    before={before as Values}
                    values={vehicle as Values}
                    onChange={(edited) => change({ vehicle: edited })}
                  />
                </details>
              )}
            </div>
          );
        })}
        <Field label="Add a vehicle">
          <select value="" onChange={(event) => couple(event.currentTarget.value)}>
            <option value="">Choose</option>
            {offered.map((each) => (
              <option key={each} value={each}>
                {vehicleName(fleet, each) + (isSaved(each) ? "" : " (example)")}
              </option>
            ))}
          </select>
        </Field>
      </Form>
    </div>
  );
}
