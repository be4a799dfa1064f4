import { X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { useAction } from "../api/hooks";
import { setQuery, timeQueryOf, useUrl } from "../app/location";
import { today } from "./format";
import { Failure } from "./states";

export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ComponentChildren;
}) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is the child
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small class="muted">{hint}</small>}
    </label>
  );
}

interface FormProps {
  submit: string;
  /** `text` gives a named control's value. What this throws is shown in the form. */
  onSubmit: (text: (name: string) => string, data: FormData) => Promise<unknown>;
  children?: ComponentChildren;
}

export function Form({ submit, onSubmit, children }: FormProps) {
  const { run, busy, error } = useAction((data: FormData) =>
    onSubmit((name) => String(data.get(name) ?? ""), data),
  );
  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault();
        run(new FormData(event.currentTarget));
      }}
    >
      {children}
      <Failure error={error} />
      <div class="row">
        <button type="submit" class="button primary" disabled={busy}>
          {submit}
        </button>
      </div>
    </form>
  );
}

/** Runs an action, after asking if `confirm` is given, and shows its failure. */
export function ActionButton(props: {
  act: () => Promise<unknown>;
  look?: string;
  confirm?: string;
  children: ComponentChildren;
}) {
  const { run, busy, error } = useAction(props.act);
  return (
    <>
      <button
        type="button"
        class={`button ${props.look ?? ""}`}
        disabled={busy}
        onClick={() => (!props.confirm || window.confirm(props.confirm)) && run()}
      >
        {props.children}
      </button>
      <Failure error={error} />
    </>
  );
}

export function Dialog({
  title,
  onClose,
  confirmClose,
  children,
}: {
  title: string;
  onClose: () => void;
  /** What to ask before the user closes it. */
  confirmClose?: string;
  children: ComponentChildren;
}) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const close = () => (!confirmClose || window.confirm(confirmClose)) && dialog.current?.close();
  function askFirst(event: Event) {
    if (!confirmClose || !event.cancelable) return;
    event.preventDefault();
    close();
  }
  return (
    <dialog
      ref={dialog}
      aria-label={title}
      onClose={onClose}
      onCancel={askFirst}
      // A browser lets a page refuse `cancel` only once in a row.
      onKeyDown={(event) => event.key === "Escape" && askFirst(event)}
    >
      <div class="stack">
        <div class="heading">
          <h2>{title}</h2>
          <button type="button" class="button quiet small" aria-label="Close" onClick={close}>
            <X size={16} aria-hidden />
          </button>
        </div>
        {children}
      </div>
    </dialog>
  );
}

/** Both time axes, kept in the URL. */
export function TimeAxes() {
  const { on, known_at } = timeQueryOf(useUrl());
  return (
    <div class="row time-axes">
      <Field label="Valid on">
        <input
          type="date"
          value={on ?? today()}
          onChange={(event) => setQuery({ on: event.currentTarget.value, cursor: null })}
        />
      </Field>
      <Field label="As known on">
        <input
          type="date"
          max={today()}
          value={known_at?.slice(0, 10) ?? today()}
          onChange={({ currentTarget: { value } }) =>
            setQuery({ known_at: value < today() ? value : null, cursor: null })
          }
        />
      </Field>
    </div>
  );
}

/** The options of a `<select>`, from pairs of a value and its label. */
export function Options({ of }: { of: readonly (readonly (string | undefined)[])[] }) {
  return of.map(([value, label = value]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
}
