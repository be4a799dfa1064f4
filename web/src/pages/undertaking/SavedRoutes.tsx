import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { setQuery, urlWith, useUrl } from "../../app/location";
import { formatDate, formatKm, formatTime } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { useFleet, vehicleName } from "../route/fleet";
import { plannerLink } from "../route/request";
import { Stretches } from "../route/result/Checks";
import { VerdictBadge } from "../route/verdicts";
import { AlertedRoutes } from "./alerts/AlertedRoutes";
import { AlertText } from "./alerts/Alerts";
import { useVerdictFilter, VerdictFilter } from "./alerts/VerdictFilter";
import { SignOffs } from "./Exports";

export function SavedRoutes({ cursor }: { cursor?: string }) {
  const given = useUrl().searchParams;
  const [id, alert] = [given.get("route"), given.get("hit_by")];
  if (id) return <SavedRoute key={id} id={id} cursor={cursor} />;
  if (alert) return <AlertedRoutes alert={alert} cursor={cursor} />;
  return <RouteList group={given.get("group") ?? undefined} cursor={cursor} />;
}

function RouteList({ group, cursor }: { group?: string; cursor?: string }) {
  const query = { cursor, group, verdict: useVerdictFilter() };
  const loaded = useLoad(() => body(api.GET("/api/v1/saved-routes", { params: { query } })), query);
  const fleet = useFleet().data;
  const stop = (group: string) =>
    api
      .DELETE("/api/v1/saved-routes", { params: { query: { group } } })
      .then(() => setQuery({ group: null, cursor: null }));
  return (
    <Card
      title={group ? "Routes that were saved together" : "Watched routes"}
      actions={
        <>
          <VerdictFilter />
          {group ? (
            <ActionButton
              look="small danger"
              confirm="Stop watching all routes that were saved together, whatever their verdict?"
              act={() => stop(group)}
            >
              Stop watching them
            </ActionButton>
          ) : (
            <a href="/route">Plan a route</a>
          )}
        </>
      }
    >
      <Await loaded={loaded}>
        {(page) =>
          page.items.length ? (
            <>
              <Table
                label="Watched routes"
                rows={page.items}
                columns={[
                  {
                    title: "Route",
                    cell: ({ id, name }) => <a href={urlWith({ route: id, cursor: null })}>{name}</a>,
                  },
                  {
                    title: "Train",
                    cell: ({ vehicle }) => (vehicle && fleet ? vehicleName(fleet, vehicle) : "–"),
                  },
                  { title: "Verdict", cell: (each) => <VerdictBadge verdict={each.verdict} /> },
                  { title: "Ahead", cell: nextChange },
                  { title: "Checked", cell: (each) => formatTime(each.checked_at) },
                ]}
              />
              <Pager page={page} />
            </>
          ) : query.verdict.length ? (
            <Empty title="No watched route has this verdict" />
          ) : (
            <Empty title="No route is watched">Plan one with a train, and choose Watch.</Empty>
          )
        }
      </Await>
    </Card>
  );
}

/** Drops the periods that begin over ten years ahead: managers write a far date to mean "no end". */
function foreseeable(outlook: Schemas["Standing"][]) {
  const horizon = String(new Date().getFullYear() + 11);
  return outlook.filter((each, index) => index === 0 || each.first_day < horizon);
}

function nextChange({ outlook, verdict }: Schemas["SavedRoute"]) {
  const next = foreseeable(outlook).find((each) => each.verdict !== verdict);
  if (!next) return <span class="muted">No change announced</span>;
  return (
    <>
      <VerdictBadge verdict={next.verdict} /> from {formatDate(next.first_day)}
    </>
  );
}

function SavedRoute({ id, cursor }: { id: string; cursor?: string }) {
  const path = { id };
  const loaded = useLoad(
    () =>
      Promise.all([
        body(api.GET("/api/v1/saved-routes/{id}", { params: { path } })),
        body(api.GET("/api/v1/saved-routes/{id}/verdicts", { params: { path, query: { cursor } } })),
      ]),
    cursor,
  );
  const remove = () =>
    api
      .DELETE("/api/v1/saved-routes/{id}", { params: { path } })
      .then(() => setQuery({ route: null, cursor: null }));
  return (
    <Await loaded={loaded}>
      {([saved, history]) => (
        <>
          <Card
            title={saved.name}
            actions={
              <>
                <a class="button small" href={plannerLink(saved)}>
                  Open in the planner
                </a>
                <ActionButton look="small danger" confirm={`Stop watching ${saved.name}?`} act={remove}>
                  Stop watching
                </ActionButton>
              </>
            }
          >
            <div>
              {foreseeable(saved.outlook).map((each) => (
                <Standing key={each.first_day} standing={each} />
              ))}
            </div>
          </Card>
          <SignOffs route={id} />
          <Card title="Verdict history">
            <div>
              {history.items.map((entry) => (
                <article key={entry.id} class="inbox-entry">
                  <p class="row muted">
                    <VerdictBadge verdict={entry.verdict} /> {formatTime(entry.checked_at)}
                  </p>
                  <AlertText {...entry} />
                </article>
              ))}
            </div>
            <Pager page={history} />
          </Card>
        </>
      )}
    </Await>
  );
}

function Standing({ standing }: { standing: Schemas["Standing"] }) {
  const { verdict, first_day, last_day, way, why_no_route, obstacles, alternative } = standing;
  return (
    <article class="inbox-entry">
      <p class="row">
        <VerdictBadge verdict={verdict} /> From {formatDate(first_day)}{" "}
        {last_day && `until ${formatDate(last_day)}`}
        {way && <span class="muted">{formatKm(way.length_km)}</span>}
      </p>
      {why_no_route && <p>{why_no_route}</p>}
      {!!obstacles?.length && (
        <Stretches label={`Obstacles from ${formatDate(first_day)}`} stretches={obstacles} />
      )}
      {standing.seeking_alternative && <p class="muted">A way round is still being looked for.</p>}
      {alternative && (
        <p>
          The best way round is {formatKm(alternative.length_km)} long:{" "}
          <VerdictBadge verdict={alternative.verdict} />
        </p>
      )}
    </article>
  );
}
