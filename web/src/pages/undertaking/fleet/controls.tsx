/** The controls for a text, a number or a choice, and for a list of them. */

import { X } from "lucide-preact";
import { useState } from "preact/hooks";
import { Options } from "../../../ui/forms";
import type { FormField } from "./values";

export interface Props<Value = unknown> {
  field: FormField;
  value: Value;
  onChange: (value: Value) => void;
}

export function Control({ field, value, onChange, id }: Props & { id: string }) {
  const { type, required, minimum, maximum } = field;
  if (type === "choice") {
    const choices = field.choices ?? [];
    const choose = (text: string) =>
      onChange(choices.find((each) => `${each.value}` === text)?.value ?? null);
    return (
      <select
        id={id}
        required={required}
        value={String(value ?? "")}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        <option value="">Not given</option>
        <Options of={choices.map((each) => [`${each.value}`, each.label])} />
      </select>
    );
  }
  const shared = { id, required, placeholder: "Not given" };
  if (type === "text") {
    const Text = (maximum ?? 0) > 200 ? "textarea" : "input";
    return (
      <Text
        {...shared}
        maxLength={maximum ?? undefined}
        value={(value ?? "") as string}
        onInput={(event: Event) => onChange((event.currentTarget as HTMLInputElement).value || null)}
      />
    );
  }
  return (
    <NumberInput {...{ ...shared, value, onChange }} min={minimum} max={maximum} whole={type === "integer"} />
  );
}

type NumberProps = Omit<Props, "field"> & {
  id: string;
  min: number | null;
  max: number | null;
  whole: boolean;
};

/** Keeps the text as it is typed, so that "1.0" can become "1.05". */
function NumberInput({ value, onChange, min, max, whole, ...rest }: NumberProps) {
  const [typed, setTyped] = useState("");
  const read = (text: string) => (text ? Number(text) : null);
  return (
    <input
      {...rest}
      type="number"
      min={min ?? undefined}
      max={max ?? undefined}
      step={whole ? 1 : "any"}
      value={read(typed) === value ? typed : String(value ?? "")}
      onInput={({ currentTarget: { value: text } }) => {
        setTyped(text);
        onChange(read(text));
      }}
    />
  );
}

export function ListControl({ field, value, onChange, id }: Props<unknown[] | null> & { id: string }) {
  const items = value ?? [];
  const add = (given: string[]) => given.length && onChange([...new Set([...items, ...given])]);
  const prompt = items.length ? "Add another" : value ? "None" : "Not given";
  const choices = (field.choices ?? []).filter((each) => !items.includes(each.value));
  // Several countries may be typed at once.
  const split = (text: string) => (/^\w\w([ ,;]+\w\w)+$/.test(text) ? text.split(/[ ,;]+/) : [text]);
  return (
    <>
      {field.type === "choice" ? (
        <select id={id} value="" onChange={(event) => add([event.currentTarget.value])}>
          <option value="">{prompt}</option>
          <Options of={choices.map((each) => [`${each.value}`, each.label])} />
        </select>
      ) : (
        <input
          id={id}
          placeholder={prompt}
          onKeyDown={(event) => {
            if (event.key !== "Enter") return;
            event.preventDefault();
            event.currentTarget.dispatchEvent(new Event("change"));
          }}
          onChange={({ currentTarget: input }) => {
            add(split(input.value.trim()).filter(Boolean));
            input.value = "";
          }}
        />
      )}
      <div class="row vehicle-items">
        {items.map((item, place) => (
          <button
            key={place}
            type="button"
            class="button small inbox-term"
            aria-label={`Remove ${item}`}
            onClick={() => {
              onChange(without(items, place));
              document.getElementById(id)?.focus();
            }}
          >
            {String(item)} <X size={14} aria-hidden />
          </button>
        ))}
        <HasNone {...{ field, value, onChange }} />
      </div>
    </>
  );
}

/** Taking out the last item leaves the list not given: that there is none has to be said. */
export const without = <T,>(items: T[], place: number) =>
  items.length > 1 ? items.filter((_, at) => at !== place) : null;

export function HasNone({ field, value, onChange }: Props<unknown[] | null>) {
  if (value?.length) return null;
  return (
    <label>
      <input
        type="checkbox"
        aria-label={`${field.label}: there is none`}
        checked={!!value}
        onChange={(event) => onChange(event.currentTarget.checked ? [] : null)}
      />{" "}
      There is none
    </label>
  );
}
