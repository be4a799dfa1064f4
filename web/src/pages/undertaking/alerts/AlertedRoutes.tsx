import { api, body } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { urlWith } from "../../../app/location";
import { formatDate } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { Pager, Table } from "../../../ui/Table";
import { humaniseFieldNames, VerdictBadge } from "../../route/verdicts";
import { useVerdictFilter, VerdictFilter } from "./VerdictFilter";

/** Every route that one alert tells of, the worst first. */
export function AlertedRoutes({ alert, cursor }: { alert: string; cursor?: string }) {
  const query = { alert, cursor, verdict: useVerdictFilter() };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/route-verdicts", { params: { query }, signal })),
    query,
  );
  return (
    <Card title="The routes of this alert" actions={<VerdictFilter />}>
      <Await loaded={loaded}>
        {(page) =>
          page.items.length ? (
            <>
              <Table
                label="The routes of this alert"
                rows={page.items}
                columns={[
                  {
                    title: "Route",
                    cell: ({ saved_route, name }) => (
                      <a href={urlWith({ route: saved_route, hit_by: null, cursor: null })}>{name}</a>
                    ),
                  },
                  {
                    title: "Was",
                    cell: (each) => each.previous_verdict && <VerdictBadge verdict={each.previous_verdict} />,
                  },
                  { title: "Verdict", cell: (each) => <VerdictBadge verdict={each.verdict} /> },
                  { title: "From", cell: (each) => formatDate(each.day) },
                  { title: "Why", cell: (each) => humaniseFieldNames(each.lines[0] ?? "") },
                ]}
              />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="No such route">None has this verdict, or they are no longer watched.</Empty>
          )
        }
      </Await>
    </Card>
  );
}
