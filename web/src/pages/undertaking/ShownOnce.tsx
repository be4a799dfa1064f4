import { Field } from "../../ui/forms";

export function ShownOnce({ label, value }: { label: string; value: string }) {
  return (
    <>
      <p class="notice warn">Copy it now. It is shown only this once.</p>
      <Field label={label}>
        <input readOnly value={value} onFocus={(event) => event.currentTarget.select()} />
      </Field>
    </>
  );
}
