/** The form that adds a Set: the values that together describe one more system, such as a second power supply. */

import type { Parameter } from "../../search/catalogue";
import { Field, Form } from "../../ui/forms";
import { TermsFields, termsOf } from "../TermsFields";
import { type Entry, setOf } from "./entries";
import type { OfferedPeriod } from "./period";
import { ValueField } from "./ValueField";
import type { Edit } from "./ValueForm";

interface Props {
  /** The parameters that share Sets. */
  parameters: Parameter[];
  /** The part's entries of them. */
  related: Entry[];
  period: OfferedPeriod;
  onSubmit: (edit: Edit) => Promise<void>;
}

export function SetForm({ parameters, related, period, onSubmit }: Props) {
  async function submit(text: (name: string) => string) {
    const set = text("set").trim();
    if (related.some((each) => setOf(each)?.toLowerCase() === set.toLowerCase()))
      throw new Error(`There is a Set ${set} already. Give the new one another name.`);
    const given = parameters.filter(({ number }) => text(number).trim());
    if (!given.length) throw new Error("Give at least one value.");
    const changes = given.map(({ number }) => ({ op: "add", parameter: number, value: text(number), set }));
    await onSubmit({ changes, terms: termsOf(text) });
  }
  return (
    <Form submit="Preview" onSubmit={submit}>
      <Field label="Name of the Set" hint="It ties the values below together. Fill in those that you know.">
        <input name="set" required pattern=".*\S.*" autocomplete="off" />
      </Field>
      {parameters.map((parameter) => (
        <ValueField
          key={parameter.number}
          label={parameter.name}
          name={parameter.number}
          parameter={parameter}
        />
      ))}
      <TermsFields period={period} />
    </Form>
  );
}
