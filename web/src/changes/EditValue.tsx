/** The dialog that changes, removes or adds a value of one part. */

import { useState } from "preact/hooks";
import type { Schemas } from "../api/client";
import type { SectionName } from "../app/links";
import type { Catalogue, Parameter } from "../search/catalogue";
import { humanise } from "../ui/format";
import { Dialog, Field, Options } from "../ui/forms";
import { type Entry, setOf } from "./editor/entries";
import { offeredPeriod, type Viewpoint } from "./editor/period";
import { SetForm } from "./editor/SetForm";
import { type Edit, ValueForm } from "./editor/ValueForm";
import { PreviewedUpdate } from "./PreviewedUpdate";

type Part = "track" | "siding" | "platform" | "tunnel" | "signal" | "connection";

/** As a partial update names it: `{section: {line, start, end}, track: "1"}` or `{point: "XA00001"}`. */
export type Target = { point?: string; section?: SectionName } & Partial<Record<Part, string>>;

export interface Editing {
  part: {
    target: Target;
    kind: Schemas["Kind"];
    id: string | null;
    label: string;
    parameters: Entry[];
    announced?: Schemas["DifferenceView"][];
  };
  /** The parameter's number. Without it, the user chooses what to add. */
  number?: string;
  /** One of the part's entries. Without it, one is added. */
  entry?: Entry;
}

interface Props extends Editing {
  dataset: string;
  catalogue: Catalogue;
  viewpoint: Viewpoint;
  onClose: () => void;
  /** Called when the dialog closes after a new version was published. */
  onPublished?: () => void;
}

/** Render it only while the value is being edited. */
export function EditValue({
  dataset,
  catalogue,
  part,
  number,
  entry,
  viewpoint,
  onClose,
  onPublished,
}: Props) {
  /** A parameter's number, or the name of a group of parameters that share Sets. */
  const [chosen, choose] = useState(number ?? "");
  const parameter = catalogue.get(chosen);
  const group = parameter ? parameter.set_group : chosen;
  const isRelated = (other: string | null) =>
    other === chosen || (!!group && catalogue.get(other ?? "")?.set_group === group);
  const related = part.parameters.filter((each) => isRelated(each.number));
  const announced = (part.announced ?? []).filter((each) => each.parameter === chosen);
  const period = offeredPeriod(
    viewpoint,
    announced.flatMap(({ days }) => days.valid_from ?? []),
  );
  const possible = [...catalogue.values()].filter(
    ({ element, retired }) => element === part.kind && !retired,
  );
  const title = number ? `${entry ? "Edit" : "Add"}: ${parameter?.name ?? number}` : "Add a value";
  return (
    <Dialog title={part.id ? `${title}, ${part.label}` : title} onClose={onClose}>
      <PreviewedUpdate dataset={dataset} onClose={onClose} onPublished={onPublished}>
        {(preview) => {
          const onSubmit = ({ changes, terms }: Edit) =>
            preview({ changes: changes.map((change) => ({ ...part.target, ...change })), ...terms });
          const form = { related, period, onSubmit };
          return (
            <div class="stack">
              {!number && <Choice possible={possible} entries={part.parameters} choose={choose} />}
              {parameter && <ValueForm key={chosen} parameter={parameter} current={entry} {...form} />}
              {!parameter && chosen && (
                <SetForm
                  key={chosen}
                  parameters={possible.filter((each) => each.set_group === chosen)}
                  {...form}
                />
              )}
            </div>
          );
        }}
      </PreviewedUpdate>
    </Dialog>
  );
}

/** Offers what the part has room for: a parameter that it or one of its Sets lacks, a list, or another Set. */
function Choice(props: { possible: Parameter[]; entries: Entry[]; choose: (chosen: string) => void }) {
  const { possible, entries, choose } = props;
  function hasRoom({ number, repeats, set_group }: Parameter) {
    const members = possible.filter((each) => set_group && each.set_group === set_group);
    const sets = entries.filter((entry) => members.some((each) => each.number === entry.number)).map(setOf);
    const own = entries.filter((entry) => entry.number === number).map(setOf);
    return repeats || !own.length || sets.some((set) => set && !own.includes(set));
  }
  const groups = [...new Set(possible.flatMap(({ set_group }) => set_group ?? []))];
  const open = possible.filter(hasRoom);
  return (
    <Field label="What to add">
      <select onChange={(event) => choose(event.currentTarget.value)}>
        <option value="">Choose…</option>
        {groups.length > 0 && (
          <optgroup label="A new Set">
            <Options of={groups.map((name) => [name, name === "etcs" ? "ETCS level" : humanise(name)])} />
          </optgroup>
        )}
        {[...new Set(open.map(({ group }) => group))].map((heading) => (
          <optgroup key={heading} label={heading}>
            <Options
              of={open
                .filter(({ group }) => group === heading)
                .map(({ number, name }) => [number, `${name} (${number})`])}
            />
          </optgroup>
        ))}
      </select>
    </Field>
  );
}
