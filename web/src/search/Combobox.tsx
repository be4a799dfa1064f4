/** The ARIA combobox with a list: focus stays in the input, and the arrow keys move through the options. */

import { useEffect, useId, useState } from "preact/hooks";
import "./search.css";

export interface Option<T> {
  item: T;
  label: string;
  detail: string;
}

interface Props<T> {
  label: string;
  hideLabel?: boolean;
  placeholder?: string;
  required?: boolean;
  text: string;
  options: Option<T>[];
  /** Said under the input when there is no option. */
  status?: string;
  onType: (text: string) => void;
  onChoose: (item: T) => void;
  /** Enter with no option marked. Without this, Enter takes the first option. */
  onEnter?: () => void;
  onLeave?: () => void;
}

export function Combobox<T>({ label, text, options, status, ...props }: Props<T>) {
  const id = useId();
  const [open, setOpen] = useState(false);
  const [marked, mark] = useState(-1);
  const listed = open && options.length > 0;
  useEffect(() => {
    document.getElementById(`${id}-${marked}`)?.scrollIntoView({ block: "nearest" });
  }, [marked]);

  function close() {
    setOpen(false);
    mark(-1);
  }

  function choose(option: Option<T>) {
    close();
    props.onChoose(option.item);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const next = event.key === "ArrowDown" ? marked + 1 : Math.max(marked, 0) - 1;
      setOpen(true);
      mark(options.length ? (next + options.length) % options.length : -1);
    } else if (event.key === "Escape" && open) {
      close();
    } else if (event.key === "Enter" && !event.isComposing) {
      const option = listed ? options[props.onEnter ? marked : Math.max(marked, 0)] : undefined;
      close();
      if (option) choose(option);
      else if (props.onEnter) props.onEnter();
      else return;
    } else return;
    event.preventDefault();
  }

  return (
    <div class="field combobox">
      <label for={id} class={props.hideLabel ? "hidden-label" : undefined}>
        {label}
      </label>
      <input
        id={id}
        type="text"
        role="combobox"
        autocomplete="off"
        spellcheck={false}
        maxLength={200}
        aria-autocomplete="list"
        aria-expanded={listed}
        aria-controls={`${id}-list`}
        aria-activedescendant={listed && options[marked] ? `${id}-${marked}` : undefined}
        placeholder={props.placeholder}
        required={props.required}
        value={text}
        onInput={(event) => {
          setOpen(true);
          mark(-1);
          props.onType(event.currentTarget.value);
        }}
        onClick={() => setOpen(true)}
        onKeyDown={onKeyDown}
        onBlur={() => {
          close();
          props.onLeave?.();
        }}
      />
      <div
        id={`${id}-list`}
        class="combobox-list"
        role="listbox"
        aria-label="Suggestions"
        tabIndex={-1}
        hidden={!listed}
        onMouseDown={(event) => event.preventDefault()}
      >
        {listed &&
          options.map((option, index) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the input takes the keys
            <div
              key={index}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === marked}
              onClick={() => choose(option)}
            >
              <span>{option.label}</span> <small>{option.detail}</small>
            </div>
          ))}
      </div>
      <div
        aria-live="polite"
        class={open && !listed && status ? "combobox-list combobox-status" : "hidden-label"}
      >
        {open && (listed ? `${options.length} suggested` : status)}
      </div>
    </div>
  );
}
