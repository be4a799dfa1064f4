import { Fragment } from "preact";
import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { timeQueryOf, urlWith, useUrl } from "../../app/location";
import { ChangeBadge, DifferenceList } from "../../changes/Differences";
import type { Target } from "../../changes/EditValue";
import { SuccessionNotice } from "../../changes/structure/Succession";
import { RevisionEntries, revisionsBetween, useRevisions } from "../../restrictions/Revisions";
import { formatTime } from "../../ui/format";
import { Await, Empty, Failure } from "../../ui/states";
import { Pager } from "../../ui/Table";

type Query = { dataset?: string; known_at?: string; cursor?: string };
export type Subject = Target & { topology?: { kind: Schemas["Kind"]; id: string } };

function fetchTimeline({ point = "", section, topology }: Subject, asked: Query, signal: AbortSignal) {
  const query = { ...asked, limit: 20 };
  if (topology)
    return body(
      api.GET("/api/v1/topology/timeline", { params: { query: { ...query, ...topology } }, signal }),
    );
  return section
    ? body(api.GET("/api/v1/sections/timeline", { params: { query: { ...query, ...section } }, signal }))
    : body(
        api.GET("/api/v1/operational-points/{id}/timeline", {
          params: { path: { id: point }, query },
          signal,
        }),
      );
}

async function load(target: Subject, query: Query, signal: AbortSignal) {
  const timeline = await fetchTimeline(target, query, signal);
  const id = [...new Set(timeline.items.map((entry) => entry.organisation))];
  // The changes are worth showing even when the service that knows the names does not answer.
  const named = id.length
    ? await body(api.GET("/api/v1/organisation-names", { params: { query: { id } }, signal })).catch(
        () => null,
      )
    : null;
  return { ...timeline, names: new Map(named?.items.map((each) => [each.id, each.name])) };
}

/** Whether an entry is of the element itself, and not of one that it succeeds. */
function isOf({ point, section, topology }: Subject, entry: Schemas["TimelineEntry"]): boolean {
  const same = (one?: string | null, other?: string) => one?.trim() === other?.trim();
  if (section) return (["line", "start", "end"] as const).every((name) => same(entry[name], section[name]));
  return !!topology || same(entry.id, point);
}

export function Timeline({ target, dataset }: { target: Subject; dataset?: string }) {
  const url = useUrl();
  const query = {
    dataset,
    known_at: timeQueryOf(url).known_at,
    cursor: url.searchParams.get("cursor") ?? undefined,
  };
  const loaded = useLoad((signal) => load(target, query, signal), [target, query]);
  const restrictions = useRevisions(target, dataset, query.known_at);
  // Restrictions make no version, and so have no place in the pages. The first has them all.
  const revisions = (!query.cursor && restrictions.data) || [];
  return (
    <Await loaded={loaded}>
      {(timeline) => (
        <>
          {timeline.succession && <SuccessionNotice succession={timeline.succession} />}
          {!timeline.items.length && <Empty title="No change is on record." />}
          <ol class="element-timeline">
            {timeline.items.map((entry, index) => (
              <Fragment key={`${entry.dataset} ${entry.version} ${entry.element}`}>
                <RevisionEntries
                  revisions={revisionsBetween(
                    revisions,
                    entry.published_at,
                    timeline.items[index - 1]?.published_at,
                  )}
                />
                <li>
                  <div class="row">
                    <ChangeBadge element={entry} />
                    <strong>{formatTime(entry.published_at)}</strong>
                    <span>by {timeline.names.get(entry.organisation) ?? "an unnamed organisation"}</span>
                    <a href={links.dataset(entry.dataset, "versions")}>
                      Version {entry.version} of {entry.dataset}
                    </a>
                    {!isOf(target, entry) && <span class="muted">as {entry.element}</span>}
                    {entry.change !== "withdrawn" && isOf(target, entry) && (
                      <a href={urlWith({ known_at: entry.published_at, tab: null, cursor: null })}>
                        Show as known then
                      </a>
                    )}
                  </div>
                  {entry.comment && <q>{entry.comment}</q>}
                  <DifferenceList differences={entry.differences} />
                </li>
              </Fragment>
            ))}
            <RevisionEntries
              revisions={revisionsBetween(revisions, undefined, timeline.items.at(-1)?.published_at)}
            />
          </ol>
          <Failure error={restrictions.error} retry={restrictions.reload} />
          {timeline.purged_until && (
            <p class="muted">Changes up to {formatTime(timeline.purged_until)} are no longer kept.</p>
          )}
          <Pager page={timeline} />
        </>
      )}
    </Await>
  );
}
