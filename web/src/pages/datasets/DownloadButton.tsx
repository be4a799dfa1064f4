import { Download } from "lucide-preact";
import { Problem } from "../../api/client";
import { ActionButton } from "../../ui/forms";

/** Downloads a file, or shows why the register refused. A plain link would show the refusal as raw JSON. */
export function DownloadButton({ href, label }: { href: string; label: string }) {
  async function save() {
    const response = await fetch(href);
    if (!response.ok) throw new Problem(response.status, await response.json().catch(() => ({})));
    const link = document.createElement("a");
    link.download =
      /filename="([^"]+)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1] ?? "download";
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
  return (
    <ActionButton act={save}>
      <Download size={16} aria-hidden /> {label}
    </ActionButton>
  );
}
