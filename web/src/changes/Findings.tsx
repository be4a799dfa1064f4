/** Findings grouped by cause, each with its examples. */

import type { Schemas } from "../api/client";
import { formatNumber, humanise } from "../ui/format";
import { type Column, Table } from "../ui/Table";
import "./changes.css";

type Group = Schemas["FindingSummary"];
type Example = Group["examples"][number];

const COLUMNS = {
  element: "Element",
  parameter: "Parameter",
  value: "Value",
  line: "Line in the file",
  detail: "Detail",
} as const;

/** Lists findings by cause. Errors show their examples at once, and with `open` so do warnings. */
export function Findings({ groups, open }: { groups: readonly Group[]; open?: boolean }) {
  return (
    <div class="findings">
      {groups.map((group, index) => (
        <details key={index} open={open || group.severity === "error"}>
          <summary>
            <span class={group.severity === "error" ? "badge bad" : "badge warn"}>
              {humanise(group.severity)}
            </span>
            <span>{group.message}</span>
            <span class="numeric muted">{formatNumber(group.count)} ×</span>
          </summary>
          <Examples group={group} number={index + 1} />
        </details>
      ))}
    </div>
  );
}

function Examples({ group: { examples, rule, count: total }, number }: { group: Group; number: number }) {
  const columns: Column<Example>[] = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[])
    .filter((name) => examples.some((example) => example[name]))
    .map((name) => ({ title: COLUMNS[name], cell: (example) => example[name] }));
  return (
    <div class="examples">
      {columns.length > 0 && (
        <Table label={`Examples of finding ${number}`} columns={columns} rows={examples} />
      )}
      <small class="muted">
        {total > examples.length && `The first ${examples.length} of ${formatNumber(total)}. `}
        Rule <code>{rule}</code>
      </small>
    </div>
  );
}
