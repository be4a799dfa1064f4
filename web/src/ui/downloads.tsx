/** Downloads that show why the register refused. A plain link would show the refusal as raw JSON, or not at all. */

import { Download } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { saveAs, throwIfFailed } from "../api/client";
import { useAction } from "../api/hooks";
import { ActionButton } from "./forms";
import { Failure } from "./states";

async function save(href: string): Promise<void> {
  const response = await fetch(href);
  await throwIfFailed(response);
  await saveResponse(response);
}

/** Saves a response under the name that it gives. */
export async function saveResponse(response: Response): Promise<void> {
  const name = /filename="([^"]+)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  await saveAs(response, name ?? "download");
}

export function DownloadButton({ href, label }: { href: string; label: string }) {
  return (
    <ActionButton act={() => save(href)}>
      <Download size={16} aria-hidden /> {label}
    </ActionButton>
  );
}

/** For an address that users may want to copy. */
export function DownloadLink(props: {
  href: string;
  class?: string;
  /** What a plain click does, in place of saving `href`. */
  act?: (href: string) => Promise<unknown>;
  children: ComponentChildren;
}) {
  const { run, busy, error } = useAction(props.act ?? save);
  function onClick(event: MouseEvent) {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    if (!busy) run(props.href);
  }
  return (
    <>
      <a class={props.class} href={props.href} aria-busy={busy} onClick={onClick}>
        {props.children}
      </a>
      <Failure error={error} />
    </>
  );
}
