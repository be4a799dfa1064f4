import { Search } from "lucide-preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Combobox, type Option } from "./Combobox";
import { type Suggestion, useElementSuggestions, useSuggestions } from "./suggestions";
import type { TopologyHit } from "./topology";

export type { Suggestion };

interface Props {
  onChoose: (suggestion: Suggestion) => void;
  /** With this, switches, signals and other elements of the track-level network are suggested too. */
  onChooseElement?: (hit: TopologyHit) => void;
  /** Enter on the text as typed. Without this, Enter takes the first suggestion. */
  onSearch?: (text: string) => void;
  value?: string;
  kinds?: readonly Suggestion["kind"][];
  /** Keeps to the points and lines of these datasets, if there are any. */
  datasets?: string[];
  label?: string;
  placeholder?: string;
}

/** One box for points, lines and parameters. */
export function SearchBox({
  onChoose,
  onChooseElement,
  onSearch,
  value = "",
  kinds,
  datasets,
  label = "Search",
  placeholder,
}: Props) {
  const [text, setText] = useState(value);
  const [typed, setTyped] = useState("");
  const { options: usual, status, loading } = useSuggestions(typed, kinds, datasets);
  const elements = useElementSuggestions(onChooseElement ? typed : "", datasets);
  // They follow the others, and wait for them, so that the marked option does not move.
  const options: Option<Suggestion | TopologyHit>[] = loading ? [] : [...usual, ...elements];
  useLayoutEffect(() => setText(value), [value]);
  return (
    <div class="search-box">
      <Combobox
        label={label}
        hideLabel
        placeholder={placeholder ?? "Station, line or parameter"}
        text={text}
        options={options}
        status={status}
        onType={(given) => {
          setText(given);
          setTyped(given);
        }}
        onChoose={(suggestion) => {
          setText(value);
          setTyped("");
          if ("short_id" in suggestion) onChooseElement?.(suggestion);
          else onChoose(suggestion);
        }}
        onEnter={onSearch && (() => onSearch(text.trim()))}
      />
      <Search size={16} aria-hidden />
    </div>
  );
}
