/** A labelled control that fits a parameter's type. */

import { useState } from "preact/hooks";
import type { Parameter } from "../../search/catalogue";
import { Field, Options } from "../../ui/forms";

const HINTS: Partial<Record<Parameter["type"], string>> = {
  position: "Latitude and longitude, such as 50.08 14.43",
  railway_location: "Line and kilometre, such as 620 @ 12.5",
  gradient_profile: "The gradient and the kilometre where it starts, such as +3.8(307.613)",
  document: "The file name of a document of this dataset",
};
const YES_OR_NO = [
  { code: "Y", label: "Yes", retired: false },
  { code: "N", label: "No", retired: false },
];

interface Props {
  label: string;
  name: string;
  parameter: Parameter;
  value?: string;
  required?: boolean;
}

export function ValueField(props: Props) {
  const { label, parameter } = props;
  return (
    <Field label={parameter.unit ? `${label} (${parameter.unit})` : label} hint={HINTS[parameter.type]}>
      <Control {...props} />
    </Field>
  );
}

function Control({ name, parameter, value = "", required }: Props) {
  const { type, minimum, maximum } = parameter;
  const codes = type === "boolean" ? YES_OR_NO : type === "code" ? parameter.codes : [];
  const [chosen, choose] = useState(value);
  if (codes.length) {
    const offered = codes.filter(({ code, retired }) => !retired || code === value);
    return (
      <select
        name={name}
        required={required}
        value={chosen}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        <option value="">Choose…</option>
        <Options of={offered.map(({ code, label }) => [code, label])} />
      </select>
    );
  }
  if (type !== "integer" && type !== "decimal")
    return <input name={name} required={required} defaultValue={value} />;
  return (
    <input
      name={name}
      type="number"
      required={required}
      step={type === "integer" ? 1 : "any"}
      min={minimum ?? undefined}
      max={maximum ?? undefined}
      defaultValue={value && Number.isFinite(Number(value)) ? String(Number(value)) : ""}
    />
  );
}
