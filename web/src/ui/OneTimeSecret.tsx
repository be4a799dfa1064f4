import { Check, Copy } from "lucide-preact";
import { useRef, useState } from "preact/hooks";
import { Field } from "./forms";

/** Shows a secret, such as a new token, that the register will not show again. */
export function OneTimeSecret({ label, value }: { label: string; value: string }) {
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);
  function copy() {
    // Without HTTPS there is no clipboard, and the selection is left for the user to copy.
    input.current?.select();
    navigator.clipboard?.writeText(value).then(
      () => setCopied(true),
      () => setCopied(false),
    );
  }
  return (
    <>
      <p class="notice warn">Copy it now. It is not shown again.</p>
      <div class="row shown-once">
        <Field label={label}>
          <input ref={input} readOnly value={value} />
        </Field>
        <button type="button" class="button" onClick={copy}>
          {copied ? <Check size={16} aria-hidden /> : <Copy size={16} aria-hidden />}
          {copied ? "Copied" : "Copy"}
        </button>
      </div>
    </>
  );
}
