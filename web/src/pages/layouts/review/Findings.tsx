import { urlWith } from "../../../app/location";
import { formatNumber, humanise, pluralise } from "../../../ui/format";
import { Empty } from "../../../ui/states";
import { Table } from "../../../ui/Table";
import { type Derived, formatPlace, type Report } from "../model";

const MAX_SUBJECTS = 6;

export function LayoutFindings({ report: { findings = [], checked = [] } }: { report: Report }) {
  if (!findings.length)
    return <Empty title={`The layout keeps all ${formatNumber(checked.length)} rules that were checked.`} />;
  return (
    <Table
      label="Findings"
      rows={findings.map((finding, index) => ({ ...finding, number: index + 1 }))}
      columns={[
        { title: "No.", cell: (row) => row.number },
        {
          title: "Severity",
          cell: ({ severity }) => (
            <span class={severity === "error" ? "badge bad" : "badge warn"}>{humanise(severity)}</span>
          ),
        },
        { title: "Clause", cell: (row) => <span class="unbroken">{row.clause}</span> },
        {
          title: "Place",
          cell: ({ track, km, number }) =>
            track && typeof km === "number" ? (
              <a class="unbroken" href={urlWith({ finding: number })}>
                {formatPlace({ track, km })}
              </a>
            ) : (
              "–"
            ),
        },
        { title: "Object", cell: (row) => row.subject },
        { title: "What is wrong", cell: (row) => <div class="prose">{row.message}</div> },
      ]}
    />
  );
}

/** The rules that were not checked and the values that were not derived. */
export function openQuestions({ not_checked = [] }: Report, { not_derived = [] }: Derived) {
  return [
    ...not_checked.map(({ rule, ...rest }) => ({
      ...rest,
      what: `Not checked: ${humanise(rule)}`,
      subjects: [] as string[],
    })),
    ...not_derived.map(({ derivation, subjects = [], ...rest }) => ({
      ...rest,
      what: `Not derived: ${humanise(derivation)}`,
      subjects,
    })),
  ];
}

export function OpenQuestions({ rows }: { rows: ReturnType<typeof openQuestions> }) {
  if (!rows.length) return <Empty title="The layout states all that the rules need." />;
  const some = (ids: string[]) =>
    ids.slice(0, MAX_SUBJECTS).join(", ") +
    (ids.length > MAX_SUBJECTS ? ` and ${formatNumber(ids.length - MAX_SUBJECTS)} more` : "");
  return (
    <Table
      label="Not checked or derived"
      rows={rows}
      columns={[
        { title: "What", cell: (row) => row.what },
        { title: "Clause", cell: (row) => <span class="unbroken">{row.clause}</span> },
        { title: "What it needs", cell: (row) => <div class="prose">{row.missing}</div> },
        { title: "Concerns", cell: (row) => some(row.subjects) || "–" },
      ]}
    />
  );
}

export function FindingCounts({ errors = 0, warnings = 0 }: { errors?: number; warnings?: number }) {
  return (
    <span class="row">
      {errors > 0 && <span class="badge bad">{pluralise(errors, "error")}</span>}
      {warnings > 0 && <span class="badge warn">{pluralise(warnings, "warning")}</span>}
      {errors + warnings === 0 && <span class="badge good">No findings</span>}
    </span>
  );
}
