import { useState } from "preact/hooks";
import { api, body } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { formatDate, formatNumber } from "../../../ui/format";
import { Options } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { Table } from "../../../ui/Table";

type By = "parameter" | "place";

const SHOWN = 20;

export function MostAsked({ dataset }: { dataset: string }) {
  const [by, setBy] = useState<By>("parameter");
  const params = { path: { name: dataset }, query: { by, limit: SHOWN } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/requested-values", { params, signal })),
    params,
  );
  const title = `Asked for most in ${dataset}`;
  const choice = (
    <select aria-label="Rank by" value={by} onChange={(event) => setBy(event.currentTarget.value as By)}>
      <Options
        of={[
          ["parameter", "By parameter"],
          ["place", "By place"],
        ]}
      />
    </select>
  );
  return (
    <Card title={title} actions={choice}>
      <Await loaded={loaded}>
        {({ items, total }) => (
          <>
            <Table
              label={title}
              rows={items}
              columns={[
                {
                  title: by === "place" ? "Place" : "Parameter",
                  cell: (each) => (
                    <>
                      {each.name} <span class="muted">{each.parameter ?? each.element}</span>
                    </>
                  ),
                },
                { title: "Companies", numeric: true, cell: (each) => formatNumber(each.companies) },
                { title: "Requests", numeric: true, cell: (each) => formatNumber(each.requests) },
                { title: "Values", numeric: true, cell: (each) => formatNumber(each.values) },
                { title: "First due", cell: (each) => formatDate(each.due_on) },
              ]}
            />
            {total > SHOWN && (
              <p class="muted">
                The first {SHOWN} of {formatNumber(total)}.
              </p>
            )}
          </>
        )}
      </Await>
    </Card>
  );
}
