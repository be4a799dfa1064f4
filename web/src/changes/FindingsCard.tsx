import { useState } from "preact/hooks";
import type { Query, Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { formatNumber } from "../ui/format";
import { Card } from "../ui/Page";
import { Await } from "../ui/states";
import { TableDownloads } from "./ChangeBrowser";
import { Findings } from "./Findings";

const MAX_FINDINGS = 10_000;

interface Props {
  /** Where the same findings are downloaded. */
  path: string;
  query?: Query;
  load: (limit: number) => Promise<Schemas["Page_FindingSummary_"]>;
}

/** A card of findings, with the most serious causes first and more on request. */
export function FindingsCard({ path, query, load }: Props) {
  const [limit, setLimit] = useState(10);
  const loaded = useLoad(() => load(limit), [path, query, limit]);
  return (
    <Card
      title="Findings"
      actions={!!loaded.data?.total && <TableDownloads path={path} query={query} of="findings" />}
    >
      <Await loaded={loaded}>
        {({ items, total }) => (
          <>
            {total ? <Findings groups={items} /> : <p class="muted">No rule found anything to mend.</p>}
            {total > limit && limit < MAX_FINDINGS && (
              <div class="row">
                <button type="button" class="button small" onClick={() => setLimit(limit * 10)}>
                  Show more of the {formatNumber(total)} causes
                </button>
              </div>
            )}
          </>
        )}
      </Await>
    </Card>
  );
}
