import { useState } from "preact/hooks";
import { Combobox } from "./Combobox";
import { findParameter, KIND_LABELS, type Kind, matcher, type Parameter, useCatalogue } from "./catalogue";

export type { Parameter };

interface Props {
  label: string;
  /** The parameter's number. Keep it empty for a field that adds to a list. */
  value?: string;
  onChange?: (number: string, parameter: Parameter) => void;
  /** The name under which a form gets the number. */
  name?: string;
  /** Only parameters of these kinds of part, the likeliest first. */
  elements?: readonly Kind[];
  required?: boolean;
  placeholder?: string;
}

const MAX_OPTIONS = 60;

function matching(all: Parameter[], typed: string, elements?: readonly Kind[]): Parameter[] {
  const matches = matcher(typed);
  const rank = (each: Parameter) =>
    (each.retired ? 200 : 0) + (matches(each.name) ? 0 : 100) + (elements?.indexOf(each.element) ?? 0);
  return all
    .filter((each) => !elements || elements.includes(each.element))
    .filter((each) =>
      matches([each.name, each.number, ...each.xml_ids, ...Object.values(each.names)].join(" ")),
    )
    .sort(
      (first, second) => rank(first) - rank(second) || (typed ? first.name.length - second.name.length : 0),
    );
}

/** Chooses a parameter by its name in any language, its number or its XML ID. */
export function ParameterField({ value, onChange, name, elements, placeholder, ...field }: Props) {
  const { data: catalogue, error } = useCatalogue();
  const [own, setOwn] = useState("");
  const [typed, setTyped] = useState<string>();
  const number = value ?? own;
  const found = matching([...(catalogue?.values() ?? [])], typed ?? "", elements).slice(0, MAX_OPTIONS);
  return (
    <>
      <Combobox
        {...field}
        placeholder={placeholder ?? "Name or number"}
        text={typed ?? findParameter(catalogue, number)?.name ?? number}
        options={found.map((item) => ({
          item,
          label: item.name,
          detail: `${KIND_LABELS[item.element]} · ${item.number}${item.retired ? " · retired" : ""}`,
        }))}
        status={error?.message ?? (catalogue ? "No parameter of that name." : "Loading…")}
        onType={setTyped}
        onLeave={() => setTyped(undefined)}
        onChoose={(parameter) => {
          setOwn(parameter.number);
          setTyped(undefined);
          onChange?.(parameter.number, parameter);
        }}
      />
      {name && <input type="hidden" name={name} value={number} />}
    </>
  );
}
