/** The control for one field of a vehicle or a train, chosen by the field's description. */

import { X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { Options } from "../../../ui/forms";
import { Control, HasNone, ListControl, type Props, without } from "./controls";
import { type BySupply, type FormField, same, titleOf, type Values } from "./values";

/** What to show beneath the field at a path, such as its source. */
export type Notes = (path: string, field: FormField) => ComponentChildren;

interface FieldsProps {
  fields: FormField[];
  values: Values;
  onChange: (values: Values) => void;
  prefix?: string;
  notes?: Notes;
}

export function ValueFields({ fields, values, onChange, prefix = "", notes }: FieldsProps) {
  return (
    <div class="inbox-fields">
      {fields.map((field) => (
        <ValueField
          key={field.name}
          field={field}
          path={prefix + field.name}
          notes={notes}
          value={values[field.name] ?? null}
          onChange={(value) => onChange({ ...values, [field.name]: value })}
        />
      ))}
    </div>
  );
}

function ValueField({ path, notes, ...props }: Props & { path: string; notes?: Notes }) {
  const { field } = props;
  const id = useId();
  const beneath = (
    <>
      <small class="muted">{field.description}</small>
      {notes?.(path, field)}
    </>
  );
  if (field.type === "record") {
    const Editor = { one: RecordEditor, list: RecordList, map: RecordMap }[field.shape ?? "one"];
    return (
      <fieldset class="vehicle-record" data-field={path}>
        <legend>{titleOf(field)}</legend>
        {beneath}
        <Editor {...props} value={props.value as never} path={path} notes={notes} />
      </fieldset>
    );
  }
  return (
    <div
      class={field.type === "text" && (field.maximum ?? 0) > 200 ? "field wide" : "field"}
      data-field={path}
    >
      <label for={id}>{titleOf(field)}</label>
      {field.shape === "list" ? (
        <ListControl {...(props as Props<unknown[] | null>)} id={id} />
      ) : (
        <Control {...props} id={id} />
      )}
      {beneath}
    </div>
  );
}

type RecordProps<Value> = Props<Value | null> & { path: string; notes?: Notes };

function RecordEditor({ field, value, onChange, path }: RecordProps<Values>) {
  const fields = (field.fields ?? []).map((each) => ({ ...each, required: each.required && !!value }));
  const settle = (values: Values) => onChange(same(values, {}) ? null : values);
  return <ValueFields fields={fields} values={value ?? {}} prefix={`${path}.`} onChange={settle} />;
}

function RecordList({ field, value, onChange, path }: RecordProps<Values[]>) {
  const items = value ?? [];
  return (
    <>
      {items.map((item, place) => (
        <div key={place} class="vehicle-entry">
          <ValueFields
            fields={field.fields ?? []}
            values={item}
            prefix={`${path}.${place}.`}
            onChange={(values) => onChange(items.map((each, at) => (at === place ? values : each)))}
          />
          <Remove what={`${field.label}, entry ${place + 1}`} act={() => onChange(without(items, place))} />
        </div>
      ))}
      <div class="row">
        <button
          type="button"
          class="button small"
          aria-label={`Add to ${field.label}`}
          onClick={() => onChange([...items, {}])}
        >
          Add
        </button>
        <HasNone field={field} value={value} onChange={onChange as Props["onChange"]} />
      </div>
    </>
  );
}

function RecordMap({ field, value, onChange, path, notes }: RecordProps<BySupply>) {
  const entries = Object.entries(value ?? {});
  const settle = (kept: typeof entries | null) => onChange(kept && Object.fromEntries(kept));
  const free = (field.keys ?? []).filter((each) => !value?.[`${each.value}`]);
  return (
    <>
      {entries.map(([key, values], place) => (
        <fieldset key={key} class="vehicle-entry" aria-label={`Under ${key}`}>
          <div class="stack">
            <strong>Under {key}</strong>
            <small class="muted">What is not given here is taken from the general values above.</small>
            <ValueFields
              fields={field.fields ?? []}
              values={values}
              prefix={`${path}.${key}.`}
              notes={notes}
              onChange={(own) => onChange({ ...value, [key]: own })}
            />
          </div>
          <Remove what={`the values under ${key}`} act={() => settle(without(entries, place))} />
        </fieldset>
      ))}
      <select
        aria-label="Add values for a supply system"
        value=""
        onChange={(event) => settle([...entries, [event.currentTarget.value, {}]])}
      >
        <option value="">Add values for a supply system</option>
        <Options of={free.map((each) => [`${each.value}`, each.label])} />
      </select>
    </>
  );
}

export function Remove({ what, act }: { what: string; act: () => void }) {
  return (
    <button type="button" class="button quiet small" aria-label={`Remove ${what}`} onClick={act}>
      <X size={16} aria-hidden />
    </button>
  );
}
