import { useState } from "preact/hooks";
import type { Schemas } from "../../../api/client";
import { Field } from "../../../ui/forms";

type Saved = Schemas["WebhookView"] | null | undefined;

/** Reads the fields below. A header that is left out of the request stays, and null removes it. */
export function readWebhook(text: (name: string) => string): Schemas["Webhook"] | null {
  const url = text("webhook");
  if (!url) return null;
  const name = text("header-name").trim();
  const value = text("header-value").trim();
  if (!name) return { url, auth_header: null };
  return value ? { url, auth_header: { name, value } } : { url };
}

/** A webhook's URL, and the header with which its receiver authenticates the register. */
export function WebhookFields({ saved }: { saved: Saved }) {
  const [url, setUrl] = useState(saved?.url ?? "");
  const [name, setName] = useState(saved?.auth_header_name ?? "");
  const keepsValue = url.trim() === saved?.url && name.trim() === saved.auth_header_name;
  const valueHint = keepsValue
    ? "Leave it empty to keep the saved value."
    : saved?.auth_header_name
      ? "Enter it again: the saved value belongs to the former address and header."
      : "It is never shown again.";
  return (
    <>
      <Field label="Webhook">
        <input
          name="webhook"
          type="url"
          placeholder="https://"
          value={url}
          onInput={(event) => setUrl(event.currentTarget.value)}
        />
      </Field>
      {url && (
        <Field label="Authentication header" hint="If your receiver asks for one, such as Authorization.">
          <input
            name="header-name"
            autocomplete="off"
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </Field>
      )}
      {url && name.trim() && (
        <Field label="Value of the header" hint={valueHint}>
          <input
            name="header-value"
            type="password"
            autocomplete="new-password"
            pattern=".*\S.*"
            required={!keepsValue}
          />
        </Field>
      )}
    </>
  );
}
