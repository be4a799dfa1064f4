import { useLayoutEffect, useState } from "preact/hooks";
import { api, body } from "../api/client";
import { useLoad } from "../api/hooks";
import { Combobox } from "./Combobox";
import { type Suggestion, useSuggestions } from "./suggestions";

interface Props {
  label: string;
  /** The point's ID. Its name is shown. */
  value?: string;
  /** Gets the ID of a chosen point, or the text as typed when the field is left without a choice. */
  onChange?: (id: string, point?: Suggestion) => void;
  /** The name under which a form gets the ID. */
  name?: string;
  dataset?: string;
  required?: boolean;
  placeholder?: string;
}

export async function fetchPointName(id: string, signal: AbortSignal): Promise<string | undefined> {
  const { items } = await body(api.GET("/api/v1/suggestions", { params: { query: { q: id } }, signal }));
  return items.find((each) => each.kind === "operational_point" && each.id.trim() === id.trim())?.label;
}

/** Chooses an operational point by name or ID. */
export function PointField({ value, onChange, name, dataset, placeholder = "Name or ID", ...field }: Props) {
  const [own, setOwn] = useState<{ id: string; label?: string }>({ id: "" });
  const [typed, setTyped] = useState<string>();
  const id = value ?? own.id;
  const known = own.id === id ? own.label : undefined;
  const named = useLoad(async (signal) => known ?? (id.trim() ? fetchPointName(id, signal) : undefined), id);
  useLayoutEffect(() => setTyped(undefined), [value]);

  function settle(chosen: string, point?: Suggestion) {
    setOwn({ id: chosen, label: point?.label });
    setTyped(undefined);
    onChange?.(chosen, point);
  }

  return (
    <>
      <Combobox
        {...field}
        placeholder={placeholder}
        text={typed ?? known ?? ((!named.loading && named.data) || id)}
        {...useSuggestions(typed ?? "", ["operational_point"], dataset ? [dataset] : [])}
        onType={setTyped}
        onChoose={(point) => settle(point.id, point)}
        onLeave={() => typed !== undefined && settle(typed.trim())}
      />
      {name && <input type="hidden" name={name} value={typed ?? id} />}
    </>
  );
}
