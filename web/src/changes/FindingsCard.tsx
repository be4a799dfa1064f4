import { useState } from "preact/hooks";
import type { Query, Schemas } from "../api/client";
import { useLoad } from "../api/hooks";
import { formatNumber } from "../ui/format";
import { Card } from "../ui/Page";
import { Await } from "../ui/states";
import { TableDownloads } from "./ChangeBrowser";
import { Findings, isHarmless } from "./Findings";

const MAX_GROUPS = 10_000;
/** More are loaded than shown, so that the line of harmless ones, which come last, counts them all. */
const USUAL_GROUPS = 1000;

interface Props {
  /** Where the same findings are downloaded. */
  path: string;
  query?: Query;
  load: (limit: number) => Promise<Schemas["Page_FindingSummary_"]>;
}

/** A card of findings, with the most harmful causes first and more on request. */
export function FindingsCard({ path, query, load }: Props) {
  const [shown, setShown] = useState(10);
  const limit = Math.max(shown, USUAL_GROUPS);
  const loaded = useLoad(() => load(limit), [path, query, limit]);
  return (
    <Card
      title="Findings"
      actions={!!loaded.data?.total && <TableDownloads path={path} query={query} of="findings" />}
    >
      <Await loaded={loaded}>
        {({ items, total }) => {
          if (!total) return <p class="muted">No rule found anything to mend.</p>;
          const groups = items.filter((group, index) => index < shown || isHarmless(group));
          return (
            <>
              <Findings groups={groups} incomplete={total > items.length} />
              {total > groups.length && shown < MAX_GROUPS && (
                <div class="row">
                  <button type="button" class="button small" onClick={() => setShown(shown * 10)}>
                    Show more of the {formatNumber(total)} causes
                  </button>
                </div>
              )}
            </>
          );
        }}
      </Await>
    </Card>
  );
}
