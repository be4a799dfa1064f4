/** The findings of the newest versions, as a chart and as a table. */

import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { HARMS, type Harm } from "../../../changes/Findings";
import { formatNumber, formatTime } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { Table } from "../../../ui/Table";

type Version = Schemas["VersionFindings"];

const VERSIONS = 30;
const EVERY_HARM = Object.keys(HARMS) as Harm[];

export function Trend({ name }: { name: string }) {
  const params = { path: { name }, query: { limit: VERSIONS } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/findings/trend", { params, signal })),
    name,
  );
  const [shown, setShown] = useState(EVERY_HARM);
  const legend = EVERY_HARM.map((harm) => (
    <label key={harm} class={`trend-key ${harm}`}>
      <input
        type="checkbox"
        checked={shown.includes(harm)}
        onChange={() => setShown(EVERY_HARM.filter((each) => shown.includes(each) !== (each === harm)))}
      />
      {HARMS[harm].label}
    </label>
  ));
  return (
    <Card title="Trend" actions={legend}>
      <Await loaded={loaded}>
        {({ items, total }) => (
          <>
            <Chart versions={[...items].reverse()} harms={shown} />
            <details open={items.length <= 12}>
              <summary class="muted">
                {total > items.length ? `The last ${items.length} versions` : "Each version"}, accepted
                findings included
              </summary>
              <Table
                label="Findings by version"
                rows={items}
                columns={[
                  { title: "Version", cell: (each) => each.version },
                  { title: "Published", cell: (each) => each.published_at && formatTime(each.published_at) },
                  ...(["findings", "new", "mended"] as const).map((figure) => ({
                    title: { findings: "Findings", new: "New", mended: "Mended" }[figure],
                    numeric: true,
                    cell: (each: Version) =>
                      each[figure] === null ? "Unknown" : formatNumber(sum(each, shown, figure)),
                  })),
                ]}
              />
            </details>
          </>
        )}
      </Await>
    </Card>
  );
}

const sum = ({ harms }: Version, shown: Harm[], figure: keyof Schemas["TrendCount"] = "findings") =>
  shown.reduce((total, harm) => total + (harms[harm]?.[figure] ?? 0), 0);

/** A stacked column for each version, with the worst harm at the foot. The table says the same in figures. */
function Chart({ versions, harms }: { versions: Version[]; harms: Harm[] }) {
  const greatest = Math.max(...versions.map((each) => sum(each, harms)));
  const percent = (count: number) => `${(100 * count) / (greatest || 1)}%`;
  return (
    <div class="trend" aria-hidden="true">
      <small class="muted">{formatNumber(greatest)}</small>
      {versions.map((each) => (
        <div key={each.version} title={`Version ${each.version}: ${formatNumber(sum(each, harms))}`}>
          <svg aria-hidden="true">
            {harms.map((harm, index) => (
              <rect
                key={harm}
                class={harm}
                width="100%"
                y={percent(greatest - sum(each, harms.slice(0, index + 1)))}
                height={percent(sum(each, [harm]))}
              />
            ))}
          </svg>
          <small class="muted">{each.version}</small>
        </div>
      ))}
    </div>
  );
}
