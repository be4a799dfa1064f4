import { changed } from "../../../app/location";
import { several } from "../../../changes/summary";
import { count, words } from "../../../ui/format";
import { Empty } from "../../../ui/states";
import { Table } from "../../../ui/Table";
import { type Derived, placeOf, type Report } from "../model";

const MOST_SUBJECTS = 6;

export function Findings({ report: { findings = [], checked = [] } }: { report: Report }) {
  if (!findings.length)
    return <Empty title={`The layout keeps all ${count(checked.length)} rules that were checked.`} />;
  return (
    <Table
      label="Findings"
      rows={findings.map((finding, index) => ({ ...finding, number: index + 1 }))}
      columns={[
        { title: "No.", cell: (row) => row.number },
        {
          title: "Severity",
          cell: ({ severity }) => (
            <span class={severity === "error" ? "badge bad" : "badge warn"}>{words(severity)}</span>
          ),
        },
        { title: "Clause", cell: (row) => <span class="unbroken">{row.clause}</span> },
        {
          title: "Place",
          cell: ({ track, km, number }) =>
            track && typeof km === "number" ? (
              <a class="unbroken" href={changed({ finding: number })}>
                {placeOf({ track, km })}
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
      what: `Not checked: ${words(rule)}`,
      subjects: [] as string[],
    })),
    ...not_derived.map(({ derivation, subjects = [], ...rest }) => ({
      ...rest,
      what: `Not derived: ${words(derivation)}`,
      subjects,
    })),
  ];
}

export function OpenQuestions({ rows }: { rows: ReturnType<typeof openQuestions> }) {
  if (!rows.length) return <Empty title="The layout states all that the rules need." />;
  const some = (ids: string[]) =>
    ids.slice(0, MOST_SUBJECTS).join(", ") +
    (ids.length > MOST_SUBJECTS ? ` and ${count(ids.length - MOST_SUBJECTS)} more` : "");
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

export function Tally({ errors = 0, warnings = 0 }: { errors?: number; warnings?: number }) {
  return (
    <span class="row">
      {errors > 0 && <span class="badge bad">{several(errors, "error")}</span>}
      {warnings > 0 && <span class="badge warn">{several(warnings, "warning")}</span>}
      {errors + warnings === 0 && <span class="badge good">No findings</span>}
    </span>
  );
}
