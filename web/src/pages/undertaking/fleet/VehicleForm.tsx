import { api, type Schemas } from "../../../api/client";
import { humanise } from "../../../ui/format";
import { Field, Form } from "../../../ui/forms";

const NUMBERS = {
  max_speed_kmh: "Top speed (km/h)",
  length_m: "Length (m)",
  mass_t: "Mass (t)",
  axle_load_t: "Axle load (t)",
  min_wheel_diameter_mm: "Least wheel diameter (mm)",
  stopping_distance_m: "Stopping distance (m)",
};
const LISTS = {
  track_gauges: "Track gauges (mm)",
  gauges: "Loading gauges",
  energy_supply_systems: "Supply systems",
  pantograph_heads: "Pantograph heads",
  etcs_levels: "ETCS levels",
  class_b_protection: "Class B train protection",
};
const TEXTS = { name: "Name", line_category: "Line category" };
const ANSWERS = {
  hauled: "Hauled",
  own_power: "Can run without a contact line",
  carries_passengers: "Carries passengers",
  gsmr: "GSM-R",
};

const fieldsOf = <Name extends string>(labels: Record<Name, string>) =>
  Object.entries(labels) as [Name, string][];

/** Parses a list field. An empty field means "not known", which differs from having none. */
function listOf(text: string): string[] | null {
  if (!text.trim()) return null;
  const items = text.split(";").map((each) => each.trim());
  return items.filter((each) => each && each.toLowerCase() !== "none");
}

export function VehicleForm({ saved, onSaved }: { saved: Schemas["SavedVehicle"]; onSaved: () => void }) {
  const { id, vehicle, import_report } = saved;

  async function save(text: (name: string) => string) {
    const edits = Object.fromEntries([
      ...Object.keys(TEXTS).map((name) => [name, text(name) || null]),
      ...Object.keys(NUMBERS).map((name) => [name, text(name) ? Number(text(name)) : null]),
      ...Object.keys(LISTS).map((name) => [name, listOf(text(name))]),
      ...Object.keys(ANSWERS).map((name) => [name, text(name) ? text(name) === "true" : null]),
    ]);
    await api.PUT("/api/v1/vehicles/{id}", { params: { path: { id } }, body: { ...vehicle, ...edits } });
    onSaved();
  }

  return (
    <Form submit="Save" onSubmit={save}>
      {import_report && <ImportReport report={import_report} />}
      <p class="muted">
        Leave a field empty if it is not known. Part several values with semicolons, or write “none”.
      </p>
      <div class="inbox-fields">
        {fieldsOf(TEXTS).map(([name, label]) => (
          <Field key={name} label={label}>
            <input name={name} defaultValue={vehicle[name] ?? ""} />
          </Field>
        ))}
        {fieldsOf(NUMBERS).map(([name, label]) => (
          <Field key={name} label={label}>
            <input name={name} type="number" min="0" step="any" defaultValue={String(vehicle[name] ?? "")} />
          </Field>
        ))}
        {fieldsOf(LISTS).map(([name, label]) => (
          <Field key={name} label={label}>
            <input name={name} defaultValue={vehicle[name] ? vehicle[name].join("; ") || "none" : ""} />
          </Field>
        ))}
        {fieldsOf(ANSWERS).map(([name, label]) => (
          <Field key={name} label={label}>
            <select name={name}>
              <option value="">Not known</option>
              <option value="true" selected={vehicle[name] === true}>
                Yes
              </option>
              <option value="false" selected={vehicle[name] === false}>
                No
              </option>
            </select>
          </Field>
        ))}
      </div>
    </Form>
  );
}

function ImportReport({ report }: { report: Schemas["ImportReport"] }) {
  const inWords = (remarks: Schemas["Remark"][] = []) =>
    remarks.map(({ name, values, reason }) => `${name} (${values.join(", ")}): ${reason}`);
  const parts = {
    "Not understood": inWords(report.unmapped),
    Interpreted: inWords(report.interpreted),
    "Not in the export": report.missing?.map(humanise) ?? [],
  };
  return (
    <div class="inbox-preview">
      <strong>Imported from ERATV</strong>
      {Object.entries(parts).map(
        ([title, lines]) =>
          lines.length > 0 && (
            <details key={title}>
              <summary>
                {title}: {lines.length}
              </summary>
              <ul class="inbox-lines">
                {lines.map((line) => (
                  <li key={line}>{line}</li>
                ))}
              </ul>
            </details>
          ),
      )}
    </div>
  );
}
