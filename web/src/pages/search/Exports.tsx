import { Download, Stamp } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../api/client";
import { useMe } from "../../app/session";
import { DownloadLink } from "../../ui/downloads";
import { formatTime } from "../../ui/format";
import { ActionButton, Dialog } from "../../ui/forms";
import type { Collection, Search } from "./query";

const FORMATS = { csv: "CSV", xlsx: "XLSX", json: "JSON", geojson: "GeoJSON" };

export function Exports({ collection, search }: { collection: Collection; search: Search }) {
  const me = useMe();
  const [sealed, setSealed] = useState<Schemas["SealedExport"]>();
  async function seal() {
    const given = Object.entries(search).filter(([, value]) => value?.length);
    const order = { search: { collection, ...Object.fromEntries(given) } };
    setSealed(await body(api.POST("/api/v1/sealed-exports", { body: order })));
  }
  return (
    <>
      {Object.entries(FORMATS).map(([format, label]) => (
        <DownloadLink
          key={format}
          class="button small"
          href={withQuery(`/api/v1/${collection}`, { ...search, format })}
        >
          <Download size={14} aria-hidden /> {label}
        </DownloadLink>
      ))}
      {me && (
        <ActionButton look="small" act={seal}>
          <Stamp size={14} aria-hidden /> Seal this result
        </ActionButton>
      )}
      {sealed && (
        <Dialog title="The result is sealed" onClose={() => setSealed(undefined)}>
          <p>
            Issued on {formatTime(sealed.issued_at)}. Each file holds the search, the versions of the datasets
            and the register’s signature, which anyone can verify.
          </p>
          <div class="row">
            {Object.entries(sealed.files).map(([format, { url }]) => (
              <a key={format} class="button" download href={url}>
                <Download size={16} aria-hidden /> Sealed {format.toUpperCase()}
              </a>
            ))}
          </div>
        </Dialog>
      )}
    </>
  );
}
