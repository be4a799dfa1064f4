/** Every field of a vehicle in its group, each with its source. */

import { useEffect, useId, useRef } from "preact/hooks";
import type { Schemas } from "../../../api/client";
import { type Notes, ValueFields } from "./ValueField";
import {
  type BySupply,
  type FormField,
  fieldNamed,
  inWords,
  overridesOf,
  same,
  type Values,
  withoutOverrides,
} from "./values";

interface Props {
  groups: Schemas["FieldGroup"][];
  /** As the form was opened. */
  before: Values;
  values: Values;
  onChange: (values: Values) => void;
  /** In words, for the value that a path had when the form was opened. */
  sourceOf?: (path: string, isGiven: boolean) => string | undefined;
}

function valueAt(vehicle: Values, path: string, { name }: FormField): unknown {
  const supply = path.slice("by_supply.".length, -name.length - 1);
  return path === name ? vehicle[name] : (vehicle.by_supply as BySupply | null)?.[supply]?.[name];
}

export function VehicleFields({ groups, before, values, onChange, sourceOf }: Props) {
  const notes: Notes = (path, field) => {
    if (field.shape === "map") return null;
    const old = valueAt(before, path, field);
    const isChanged = !same(old, valueAt(values, path, field));
    const source = isChanged
      ? `Changed here; it was ${inWords(field, old)}`
      : sourceOf?.(path, !same(old, null));
    const first = field.read_first.find((name) => (values[name] as string | unknown[] | null)?.length);
    return (
      <>
        {source && <small class={isChanged ? "vehicle-source changed" : "vehicle-source"}>{source}</small>}
        {first && (
          <small class={isChanged ? "notice warn" : undefined}>
            The load check reads the {fieldNamed(groups, first)?.label.toLowerCase()} first.
          </small>
        )}
        {path === field.name && <Overrides {...{ field, values, onChange, isChanged }} />}
      </>
    );
  };
  return groups.map(({ title, fields }) => (
    <section key={title} class="stack" aria-label={title}>
      <h3>{title}</h3>
      <ValueFields {...{ fields, values, onChange, notes }} />
    </section>
  ));
}

/** Shows where a general value does not apply. After an edit, the form is not sent until that is settled. */
function Overrides(props: Pick<Props, "values" | "onChange"> & { field: FormField; isChanged: boolean }) {
  const { field, values, onChange, isChanged } = props;
  const name = useId();
  const overrides = overridesOf(values, field.name);
  if (!overrides.length) return null;
  return (
    <div class={isChanged ? "vehicle-overrides notice warn" : "vehicle-overrides"}>
      {overrides.map(([supply, value]) => (
        <small key={supply}>
          Under {supply} it is {inWords(field, value)}.
        </small>
      ))}
      {isChanged && (
        <>
          <button
            type="button"
            class="button small"
            onClick={() => onChange(withoutOverrides(values, field.name))}
          >
            Apply to every supply
          </button>
          <label>
            <input type="checkbox" name={name} required /> Keep their own values
          </label>
        </>
      )}
    </div>
  );
}

/** Scrolls to a field inside the returned element, marks it and gives it the focus. */
export function useOpenAt(name: string | null) {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // After the dialog has opened, which moves the focus too.
    const frame = requestAnimationFrame(() => {
      const field = name && holder.current?.querySelector(`[data-field="${CSS.escape(name)}"]`);
      if (!field) return;
      field.setAttribute("data-asked", "");
      field.querySelector<HTMLElement>("input, select, textarea, button")?.focus({ preventScroll: true });
      field.scrollIntoView({ block: "center" });
    });
    return () => cancelAnimationFrame(frame);
  }, [name]);
  return holder;
}
