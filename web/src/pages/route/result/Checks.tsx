import type { Schemas } from "../../../api/client";
import { Table } from "../../../ui/Table";
import {
  type Check,
  formatStretch,
  humaniseFieldNames,
  isProblem,
  PROBLEMS,
  VerdictBadge,
} from "../verdicts";
import { assessmentsOf, RowAssessments } from "./assessments/AssessmentFacts";

type Row = Schemas["RowResult"];

const SHOWN_AT_FIRST = 4;

function worstFirst<Item extends Pick<Row, "outcome">>(items: Item[]): Item[] {
  return PROBLEMS.flatMap((outcome) => items.filter((each) => each.outcome === outcome));
}

const isRuled = (row: Row) => !!(row.assessment || row.presumption);

const presumedFirst = ({ stretches }: Row) =>
  [...stretches].sort((one, other) => Number(!one.presumption) - Number(!other.presumption));

export function Checks({ check }: { check: Check }) {
  const met = check.rows.filter((row) => !isProblem(row.outcome));
  const rest = met.filter((row) => !isRuled(row));
  return (
    <>
      {[...worstFirst(check.rows), ...met.filter(isRuled)].map((row) => (
        <RowDetails key={row.id} row={row} open={isProblem(row.outcome) && row.outcome === check.verdict} />
      ))}
      <details open={rest.length === check.rows.length}>
        <summary class="muted">{rest.length} checks are met or do not apply</summary>
        {rest.map((row) => (
          <RowDetails key={row.id} row={row} />
        ))}
      </details>
    </>
  );
}

function RowDetails({ row, open }: { row: Row; open?: boolean }) {
  const stretches = isProblem(row.outcome) ? worstFirst(row.stretches) : presumedFirst(row);
  const more = stretches.slice(SHOWN_AT_FIRST);
  const presumed = row.stretches.find((each) => each.presumption && !isProblem(each.outcome));
  const isAssessed = assessmentsOf(row).length > 0;
  return (
    <details class="route-check" open={open}>
      <summary>
        <strong>{row.name}</strong> <VerdictBadge verdict={row.outcome} />{" "}
        {isAssessed && <span class="badge info">Your assessment</span>}{" "}
        {row.presumption && <span class="badge info">Presumed</span>}
      </summary>
      <p class="muted">{row.rule}</p>
      {presumed && isProblem(row.outcome) && <p>Elsewhere on the route: {presumed.reason}</p>}
      {isAssessed && <RowAssessments row={row} />}
      {stretches.length > 0 && <Stretches label={row.name} stretches={stretches.slice(0, SHOWN_AT_FIRST)} />}
      {more.length > 0 && (
        <details>
          <summary class="muted">{more.length} more</summary>
          <Stretches label={`${row.name}, continued`} stretches={more} />
        </details>
      )}
    </details>
  );
}

function Reason({ stretch }: { stretch: Schemas["StretchResult"] }) {
  if (!stretch.register_reason) return humaniseFieldNames(stretch.reason);
  return (
    <>
      {stretch.reason}
      <div class="muted">The register: {humaniseFieldNames(stretch.register_reason)}</div>
    </>
  );
}

export function Stretches({ label, stretches }: { label: string; stretches: Schemas["StretchResult"][] }) {
  return (
    <Table
      label={label}
      rows={stretches}
      columns={[
        { title: "Where", cell: formatStretch },
        { title: "Reason", cell: (each) => <Reason stretch={each} /> },
        { title: "Track", cell: (each) => each.track_value },
        { title: "Vehicle", cell: (each) => humaniseFieldNames(each.vehicle_value) },
      ]}
    />
  );
}
