import { useEffect, useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { Form } from "../../../ui/forms";
import { ImportReport } from "./Import";
import { useOpenAt, VehicleFields } from "./VehicleFields";
import { changesOf, same, sourceInWords, type Values } from "./values";

interface Props {
  groups: Schemas["FieldGroup"][];
  /** With neither of these, the vehicle starts empty. */
  saved?: Schemas["SavedVehicle"];
  example?: Schemas["ExampleVehicle"];
  /** The field to open at. */
  field: string | null;
  /** Called once there is something to lose. */
  onEdit: () => void;
  onSaved: () => void;
}

export function VehicleForm({ groups, saved, example, field, onEdit, onSaved }: Props) {
  const before = (saved?.vehicle ?? example?.vehicle ?? {}) as Values;
  const [values, setValues] = useState(before);
  const holder = useOpenAt(field);
  useEffect(() => {
    if (!same(values, before)) onEdit();
  }, [values]);

  async function save() {
    if (saved) await saveChanges(saved.id, changesOf(before, values));
    else if (same(values, {})) throw new Error("Give at least one value, such as its name.");
    else
      await api.POST("/api/v1/vehicles", {
        params: { query: { example: example?.name } },
        body: values as never,
      });
    onSaved();
  }

  function sourceOf(path: string, isGiven: boolean) {
    const source = saved?.sources[path];
    if (source) return sourceInWords(source);
    if (example && isGiven) return `From the example ${example.name}`;
  }

  return (
    <div ref={holder} class="vehicle-form" onInput={onEdit}>
      <Form submit="Save" onSubmit={save}>
        {example && (
          <p class="notice warn">
            Every value below is that of a fictional example, and checks will rely on it. Change or empty
            those that your vehicle does not have.
          </p>
        )}
        {saved?.warnings.map((warning) => (
          <p key={warning} class="notice warn">
            {warning}
          </p>
        ))}
        {saved?.import_report && <ImportReport report={saved.import_report} groups={groups} />}
        <p class="muted">
          A check that needs a value that is not given is unknown. “There is none” says that the vehicle has
          no such thing.
        </p>
        <VehicleFields {...{ groups, before, values, sourceOf }} onChange={setValues} />
      </Form>
    </div>
  );
}

/** Sends the changes on top of the vehicle as it is now, since a colleague may have edited other fields. */
async function saveChanges(id: string, changes: Values) {
  if (!Object.keys(changes).length) return;
  const params = { path: { id } };
  const { vehicle } = await body(api.GET("/api/v1/vehicles/{id}", { params }));
  await api.PUT("/api/v1/vehicles/{id}", { params, body: { ...vehicle, ...changes } as never });
}
