import { api, body, withQuery } from "../api/client";
import { useLoad } from "../api/hooks";
import { setQuery, timeQueryOf } from "../app/location";
import { mayWrite, useMe } from "../app/session";
import { Options } from "../ui/forms";
import { Card } from "../ui/Page";
import { Await, Empty } from "../ui/states";
import { Pager } from "../ui/Table";
import { RestrictionList } from "./RestrictionList";
import { useRestrictionChanges } from "./requests";

const STATES = [
  ["current", "In force or to come"],
  ["in_force", "In force"],
  ["all", "All, with the ended and the lifted"],
] as const;

export function DatasetRestrictions({ dataset: { name }, url }: { dataset: { name: string }; url: URL }) {
  const [state] = STATES.find(([each]) => each === url.searchParams.get("state")) ?? STATES[0];
  const when = timeQueryOf(url);
  const query = {
    dataset: [name],
    state,
    ...when,
    cursor: url.searchParams.get("cursor") ?? undefined,
    limit: 50,
  };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/speed-restrictions", { params: { query }, signal })),
    [query, useRestrictionChanges()],
  );
  const actions = (
    <>
      <select
        aria-label="Show"
        value={state}
        onChange={({ currentTarget }) => setQuery({ state: currentTarget.value, cursor: null })}
      >
        <Options of={STATES} />
      </select>
      <a class="button small" href={withQuery("/", { dataset: name, ...when })}>
        Show on the map
      </a>
    </>
  );
  return (
    <Card title="Temporary speed restrictions and closures" actions={actions}>
      {mayWrite(useMe(), name, "restriction") && (
        <p class="muted">To impose one, choose its section or point on the map, or open its page.</p>
      )}
      <Await loaded={loaded}>
        {(page) => (
          <>
            {page.total ? <RestrictionList items={page.items} /> : <Empty title="There are none." />}
            <Pager page={page} />
          </>
        )}
      </Await>
    </Card>
  );
}
