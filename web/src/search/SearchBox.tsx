import { Search } from "lucide-preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Combobox } from "./Combobox";
import { type Suggestion, useSuggestions } from "./suggestions";

export type { Suggestion };

interface Props {
  onChoose: (suggestion: Suggestion) => void;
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
  onSearch,
  value = "",
  kinds,
  datasets,
  label = "Search",
  placeholder,
}: Props) {
  const [text, setText] = useState(value);
  const [typed, setTyped] = useState("");
  useLayoutEffect(() => setText(value), [value]);
  return (
    <div class="search-box">
      <Combobox
        label={label}
        hideLabel
        placeholder={placeholder ?? "Station, line or parameter"}
        text={text}
        {...useSuggestions(typed, kinds, datasets)}
        onType={(given) => {
          setText(given);
          setTyped(given);
        }}
        onChoose={(suggestion) => {
          setText(value);
          setTyped("");
          onChoose(suggestion);
        }}
        onEnter={onSearch && (() => onSearch(text.trim()))}
      />
      <Search size={16} aria-hidden />
    </div>
  );
}
