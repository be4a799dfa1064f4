/** A page of changes, with their counts by kind as its filter. */

import { Download } from "lucide-preact";
import { type Query, type Schemas, withQuery } from "../api/client";
import { useLoad } from "../api/hooks";
import { setQuery, useUrl } from "../app/location";
import { DownloadLink } from "../ui/downloads";
import { formatNumber } from "../ui/format";
import { Await, Empty } from "../ui/states";
import { Pager } from "../ui/Table";
import { DIFFERENCE_KINDS, Differences } from "./Differences";

type Kind = Schemas["DifferenceKind"];

const SUBSTANTIVE_KINDS: Kind[] = ["added", "withdrawn", "values"];

interface Props {
  /** Where the same changes are downloaded. */
  path: string;
  query?: Query;
  load: (query: { change: Kind[]; cursor?: string; limit: number }) => Promise<Schemas["Changes"]>;
}

export function ChangeBrowser({ path, query, load }: Props) {
  const { searchParams } = useUrl();
  const kinds = Object.keys(DIFFERENCE_KINDS) as Kind[];
  const chosen = kinds.find((kind) => kind === searchParams.get("change"));
  const wanted = {
    change: chosen ? [chosen] : SUBSTANTIVE_KINDS,
    cursor: searchParams.get("cursor") ?? undefined,
  };
  const loaded = useLoad(() => load({ ...wanted, limit: 25 }), [path, query, wanted]);
  return (
    <Await loaded={loaded}>
      {(page) => {
        const of = (kind: Kind) =>
          page.summary.operational_points[kind] +
          page.summary.sections[kind] +
          (page.summary.topology?.[kind] ?? 0);
        return (
          <>
            <div class="heading">
              <div class="row">
                {kinds.map((kind) => (
                  <button
                    key={kind}
                    type="button"
                    class="button small"
                    aria-pressed={kind === chosen}
                    disabled={!of(kind) && kind !== chosen}
                    onClick={() => setQuery({ change: kind === chosen ? null : kind, cursor: null })}
                  >
                    {DIFFERENCE_KINDS[kind].label} <span class="muted">{formatNumber(of(kind))}</span>
                  </button>
                ))}
              </div>
              <TableDownloads path={path} query={{ ...query, change: chosen }} of="changes" />
            </div>
            {page.items.length ? (
              <Differences elements={page.items} dataset={page.to_version ? page.dataset : undefined} />
            ) : (
              <Empty title={chosen ? "No change of this kind." : "No value differs."}>
                {of("validity") + of("notation") > 0 &&
                  "Changes of validity or notation alone are listed apart, above."}
              </Empty>
            )}
            <Pager page={page} />
          </>
        );
      }}
    </Await>
  );
}

export function TableDownloads({ path, query, of }: { path: string; query?: Query; of: string }) {
  return (
    <div class="row">
      {["CSV", "XLSX"].map((format) => (
        <DownloadLink
          key={format}
          class="button small"
          href={withQuery(path, { ...query, format: format.toLowerCase() })}
        >
          <Download size={14} aria-hidden /> {format} <span class="hidden-label">of the {of}</span>
        </DownloadLink>
      ))}
    </div>
  );
}
