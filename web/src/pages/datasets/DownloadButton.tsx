import { Download } from "lucide-preact";
import { saveAs, throwIfFailed } from "../../api/client";
import { ActionButton } from "../../ui/forms";

/** Downloads a file, or shows why the register refused. A plain link would show the refusal as raw JSON. */
export function DownloadButton({ href, label }: { href: string; label: string }) {
  async function save() {
    const response = await fetch(href);
    await throwIfFailed(response);
    const name = /filename="([^"]+)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
    await saveAs(response, name ?? "download");
  }
  return (
    <ActionButton act={save}>
      <Download size={16} aria-hidden /> {label}
    </ActionButton>
  );
}
