/** The form that changes, removes or adds one entry, with a control that fits the parameter. */

import { useState } from "preact/hooks";
import type { Parameter } from "../../search/catalogue";
import { Field, Form, Options } from "../../ui/forms";
import { TermsFields, termsOf } from "../TermsFields";
import { type Entry, selectorOf, setOf, typedValue } from "./entries";
import type { OfferedPeriod } from "./period";
import { ValueField } from "./ValueField";

export interface Edit {
  /** Without the fields that name the part. */
  changes: object[];
  terms: ReturnType<typeof termsOf>;
}

interface Props {
  parameter: Parameter;
  /** Absent when an entry is added. */
  current?: Entry;
  /** The part's entries of this parameter, and of those that share Sets with it. */
  related: Entry[];
  period: OfferedPeriod;
  onSubmit: (edit: Edit) => Promise<void>;
}

function operationsOf({ parameter, current }: Props, all: Entry[]): Record<string, string> {
  const mayLackValue = !parameter.is_field || all.some(({ applicability }) => applicability);
  const isRemovable = current && !current.subset && (mayLackValue || all.length > 1);
  const set = current && parameter.set_group && setOf(current);
  return {
    set: "Has a value",
    ...(mayLackValue &&
      (current || !parameter.repeats || !all.length) && {
        not_applicable: "Not applicable",
        not_yet_available: "Not yet available",
      }),
    ...(isRemovable && { remove: "Remove this entry" }),
    ...(isRemovable && set && { remove_set: `Remove the whole Set ${set}` }),
  };
}

export function ValueForm(props: Props) {
  const { parameter, current, related, period, onSubmit } = props;
  const [op, setOp] = useState("set");
  const all = related.filter(({ number }) => number === parameter.number);
  const operations = Object.entries(operationsOf(props, all));

  function changesOf(text: (name: string) => string): object[] {
    const change = { op, parameter: parameter.number, value: op === "set" ? text("value") : undefined };
    if (!current) {
      const entry_number = Number(text("entry_number")) || undefined;
      return [
        { ...change, op: op === "set" ? "add" : op, set: text("set").trim() || undefined, entry_number },
      ];
    }
    if (op !== "remove_set") return [{ ...change, ...selectorOf(op, current, all, parameter.repeats) }];
    const set = setOf(current);
    const numbers = new Set(related.filter((each) => setOf(each) === set).map(({ number }) => number));
    return [...numbers].map((number) => ({ op: "remove", parameter: number, set }));
  }

  return (
    <Form submit="Preview" onSubmit={(text) => onSubmit({ changes: changesOf(text), terms: termsOf(text) })}>
      {operations.length > 1 && (
        <div class="row choices" role="radiogroup" aria-label="Applicability">
          {operations.map(([name, label]) => (
            <label key={name}>
              <input type="radio" name="op" checked={op === name} onChange={() => setOp(name)} /> {label}
            </label>
          ))}
        </div>
      )}
      {op === "set" && (
        <ValueField
          label="New value"
          name="value"
          parameter={parameter}
          value={current && typedValue(current)}
          required
        />
      )}
      {!current && parameter.set_group && <SetField related={related} />}
      {!current && op === "set" && parameter.type === "gradient_profile" && all.length > 0 && (
        <PlaceField all={all} />
      )}
      <TermsFields period={period} />
    </Form>
  );
}

function SetField({ related }: { related: Entry[] }) {
  const sets = [...new Set(related.flatMap((each) => setOf(each) ?? []))];
  if (!sets.length) return null;
  return (
    <Field label="Set" hint="The system that this value describes.">
      <select name="set">
        <Options of={sets.map((name) => [name])} />
      </select>
    </Field>
  );
}

function PlaceField({ all }: { all: Entry[] }) {
  const places = all.map(({ in_words }, index) => [`${index + 1}`, `Before entry ${index + 1}: ${in_words}`]);
  return (
    <Field label="Place in the list">
      <select name="entry_number">
        <Options of={[[`${all.length + 1}`, "At the end"], ...places]} />
      </select>
    </Field>
  );
}
