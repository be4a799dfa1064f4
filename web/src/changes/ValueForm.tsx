/** The form for a new value, with a control that fits the parameter. */

import { useState } from "preact/hooks";
import type { Schemas } from "../api/client";
import { Field, Form, Options } from "../ui/forms";
import type { EditValueProps } from "./EditValue";
import { TermsFields, termsOf } from "./TermsFields";

type Parameter = Schemas["ParameterAnswer"];

export interface Edit {
  change: { op: string; value?: string; set?: string; old_value?: string };
  terms: ReturnType<typeof termsOf>;
}

const OPERATIONS = {
  set: "Has a value",
  not_applicable: "Not applicable",
  not_yet_available: "Not yet available",
};
const HINTS: Partial<Record<Parameter["type"], string>> = {
  position: "Latitude and longitude, such as 50.08 14.43",
  railway_location: "Line and kilometre, such as 620 @ 12.5",
  document: "The file name of a document of this dataset",
};
const YES_OR_NO = [
  { code: "Y", label: "Yes", retired: false },
  { code: "N", label: "No", retired: false },
];

interface Props {
  parameter: Parameter;
  current: EditValueProps["current"];
  onSubmit: (edit: Edit) => Promise<void>;
}

export function ValueForm({ parameter, current, onSubmit }: Props) {
  const [op, setOp] = useState("set");
  const entry = {
    set: current?.set || undefined,
    old_value: (parameter.repeats && current?.value) || undefined,
  };
  return (
    <Form
      submit="Preview"
      onSubmit={(text) =>
        onSubmit({
          change: { op, value: op === "set" ? text("value") : undefined, ...entry },
          terms: termsOf(text),
        })
      }
    >
      {!parameter.is_field && (
        <div class="row choices" role="radiogroup" aria-label="Applicability">
          {Object.entries(OPERATIONS).map(([name, label]) => (
            <label key={name}>
              <input type="radio" name="op" checked={op === name} onChange={() => setOp(name)} /> {label}
            </label>
          ))}
        </div>
      )}
      {op === "set" && (
        <Field
          label={parameter.unit ? `New value (${parameter.unit})` : "New value"}
          hint={HINTS[parameter.type]}
        >
          <Control parameter={parameter} value={current?.value?.trim() ?? ""} />
        </Field>
      )}
      <TermsFields />
    </Form>
  );
}

function Control({ parameter, value }: { parameter: Parameter; value: string }) {
  const { type, minimum, maximum } = parameter;
  const codes = type === "boolean" ? YES_OR_NO : type === "code" ? parameter.codes : [];
  const [chosen, choose] = useState(value);
  if (codes.length) {
    const offered = codes.filter(({ code, retired }) => !retired || code === value);
    return (
      <select name="value" required value={chosen} onChange={(event) => choose(event.currentTarget.value)}>
        <option value="">Choose…</option>
        <Options of={offered.map(({ code, label }) => [code, label])} />
      </select>
    );
  }
  if (type !== "integer" && type !== "decimal") return <input name="value" required defaultValue={value} />;
  return (
    <input
      name="value"
      type="number"
      required
      step={type === "integer" ? 1 : "any"}
      min={minimum ?? undefined}
      max={maximum ?? undefined}
      defaultValue={value && Number.isFinite(Number(value)) ? String(Number(value)) : ""}
    />
  );
}
