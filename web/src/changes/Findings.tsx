/** Findings grouped by cause, each with its examples. */

import type { ComponentChildren } from "preact";
import type { Schemas } from "../api/client";
import { formatNumber, pluralise } from "../ui/format";
import { type Column, Table } from "../ui/Table";
import "./changes.css";

type Group = Schemas["FindingSummary"];
type Example = Group["examples"][number];
export type Harm = Schemas["Harm"];

export const HARMS: Record<Harm, { label: string; look: string; meaning: string }> = {
  breaking: { label: "Breaking", look: "bad", meaning: "Breaks routes or checks" },
  wrong: { label: "Wrong", look: "warn", meaning: "Wrong" },
  overdue: { label: "Overdue", look: "info", meaning: "Overdue" },
  harmless: { label: "Harmless", look: "", meaning: "Harmless" },
};

const COLUMNS = {
  element: "Element",
  parameter: "Parameter",
  value: "Value",
  line: "Line in the file",
  detail: "Detail",
} as const;

export const isHarmless = ({ harm }: { harm: Harm }) => harm === "harmless";

/** Names an error as such, and a warning by its harm. */
export function HarmBadge({ harm, severity }: Pick<Group, "harm" | "severity">) {
  const { label, look, meaning } = HARMS[harm];
  if (severity === "error") return <span class="badge bad">Error</span>;
  return (
    <span class={`badge ${look}`} title={`A warning. ${meaning}.`}>
      {label}
    </span>
  );
}

/** Folds what is harmless into one line. */
export function HarmlessFold(props: { count: number; atLeast?: boolean; children: ComponentChildren }) {
  return (
    <details class="harmless">
      <summary>
        <HarmBadge harm="harmless" severity="warning" />
        <span>
          {props.atLeast && "At least "}
          {pluralise(props.count, "finding")} with no effect on routes or checks
        </span>
        <span />
      </summary>
      {props.children}
    </details>
  );
}

interface Props {
  groups: readonly Group[];
  /** Shows the examples of warnings at once, as those of errors are. */
  open?: boolean;
  /** Whether there are more groups than these. */
  incomplete?: boolean;
}

/** Lists ranked findings by cause. */
export function Findings({ groups, open, incomplete }: Props) {
  const harmless = groups.filter(isHarmless);
  const folded = harmless.length > 1 ? harmless : [];
  const line = (group: Group) => {
    const number = groups.indexOf(group) + 1;
    return (
      <details key={number} open={(open && !folded.includes(group)) || group.severity === "error"}>
        <summary>
          <HarmBadge {...group} />
          <span>{group.message}</span>
          <span class="numeric muted">{formatNumber(group.count)} ×</span>
        </summary>
        <Examples group={group} number={number} />
      </details>
    );
  };
  return (
    <div class="findings">
      {groups.filter((group) => !folded.includes(group)).map(line)}
      {folded.length > 0 && (
        <HarmlessFold count={folded.reduce((sum, group) => sum + group.count, 0)} atLeast={incomplete}>
          <div class="findings">{folded.map(line)}</div>
        </HarmlessFold>
      )}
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
