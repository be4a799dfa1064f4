import { api, type Schemas } from "../../../../api/client";
import { useLoad } from "../../../../api/hooks";
import { fetchAllPages } from "../../../../api/paging";
import { DownloadLink } from "../../../../ui/downloads";
import { formatBytes, formatDate, formatTime } from "../../../../ui/format";
import { Failure } from "../../../../ui/states";
import { VERDICTS } from "../../verdicts";
import "./assessments.css";

const MAX_IDS = 100;

export const assessmentLink = (id: string) => `/inbox?tab=assessments&assessment=${id}`;

export const assessmentsOf = (row: Schemas["RowResult"]) => [
  ...new Set(row.stretches.flatMap((each) => each.assessments ?? [])),
];

export function AssessmentFacts({ assessment }: { assessment: Schemas["Assessment"] }) {
  const { id, author, evidence, valid_until, values_since, values_change_on } = assessment;
  return (
    <div class="assessment-facts">
      <p class="reason">{assessment.reason}</p>
      {assessment.conditions.length > 0 && (
        <ul aria-label="Conditions">
          {assessment.conditions.map((text) => (
            <li key={text}>{text}</li>
          ))}
        </ul>
      )}
      <p class="muted">
        {author.name ?? "An erased user"}, {author.organisation}, {formatTime(assessment.created_at)}.{" "}
        {assessment.scope.in_words}.{valid_until && ` Last day: ${formatDate(valid_until)}.`}
        {values_since && ` It is of the values from ${formatDate(values_since)}.`}
        {values_change_on && ` Other values are published from ${formatDate(values_change_on)}.`}
      </p>
      {evidence && (
        <p class="muted">
          Evidence: <DownloadLink href={`/api/v1/assessments/${id}/evidence`}>{evidence.name}</DownloadLink>,{" "}
          {formatBytes(evidence.size)}, SHA-256 <code>{evidence.sha256}</code>
        </p>
      )}
    </div>
  );
}

/** The owner's assessments of a row, set apart from what the register found. */
export function RowAssessments({ row }: { row: Schemas["RowResult"] }) {
  const id = assessmentsOf(row).slice(0, MAX_IDS);
  const { data, error, reload } = useLoad(
    () => fetchAllPages((paging) => api.GET("/api/v1/assessments", { params: { query: { ...paging, id } } })),
    id,
  );
  return (
    <section class="row-assessments" aria-label={`Your assessment of ${row.name}`}>
      {data?.map((each) => (
        <div key={each.id}>
          <a href={assessmentLink(each.id)}>
            <strong>
              Your assessment for {each.vehicle_name}: {VERDICTS[each.outcome].label}
            </strong>
          </a>
          <AssessmentFacts assessment={each} />
        </div>
      ))}
      <Failure error={error} retry={reload} />
      <p>
        The register alone finds this row: <strong>{VERDICTS[row.register_outcome].label}</strong>
      </p>
    </section>
  );
}
