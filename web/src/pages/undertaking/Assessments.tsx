import { useRef, useState } from "preact/hooks";
import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { setQuery, useUrl } from "../../app/location";
import { formatTime, humanise, today } from "../../ui/format";
import { ActionButton, Dialog, Field, Form, Options } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager } from "../../ui/Table";
import { AssessmentFacts } from "../route/result/assessments/AssessmentFacts";
import {
  attachEvidence,
  EvidenceField,
  evidenceOf,
  RecordedNotice,
} from "../route/result/assessments/evidence";
import { VerdictBadge } from "../route/verdicts";

type Assessment = Schemas["Assessment"];
type Status = Assessment["status"];

interface EntryProps {
  assessment: Assessment;
  reload: () => void;
}

const LOOKS: Record<Status, string> = { active: "info", lapsed: "warn", withdrawn: "" };

export function Assessments({ cursor }: { cursor?: string }) {
  const given = useUrl().searchParams;
  const status = (Object.keys(LOOKS) as Status[]).find((each) => each === given.get("status"));
  const query = { cursor, status, id: given.getAll("assessment"), limit: 25 };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/assessments", { params: { query }, signal })),
    query,
  );
  const filter = query.id.length ? (
    <a href="/inbox?tab=assessments">Show all</a>
  ) : (
    <select
      aria-label="Status"
      value={status ?? ""}
      onChange={(event) => setQuery({ status: event.currentTarget.value, cursor: null })}
    >
      <Options of={[["", "Any status"], ...Object.keys(LOOKS).map((each) => [each, humanise(each)])]} />
    </select>
  );
  return (
    <Card title="Assessments" actions={filter}>
      <Await loaded={loaded}>
        {(page) =>
          page.items.length ? (
            <>
              {page.items.map((each) => (
                <Entry key={each.id} assessment={each} reload={loaded.reload} />
              ))}
              <Pager page={page} />
            </>
          ) : (
            <Empty title="There are no assessments here">
              <a href="/route">Check a route</a>, and choose Assess on an open row.
            </Empty>
          )
        }
      </Await>
    </Card>
  );
}

function Entry({ assessment, reload }: EntryProps) {
  const [dialog, setDialog] = useState<"renew" | "attach">();
  const { id, status, ended_at } = assessment;
  const title = `${assessment.row_name} for ${assessment.vehicle_name}`;
  const withdraw = () => api.DELETE("/api/v1/assessments/{id}", { params: { path: { id } } }).then(reload);
  function close() {
    setDialog(undefined);
    reload();
  }
  return (
    <article class="inbox-entry" aria-label={title}>
      <div class="heading">
        <div class="row">
          <span class={`badge ${LOOKS[status]}`}>{humanise(status)}</span>
          <strong>{title}</strong>
          <VerdictBadge verdict={assessment.outcome} />
        </div>
        <div class="row">
          {status === "active" && !assessment.evidence && (
            <button type="button" class="button small" onClick={() => setDialog("attach")}>
              Attach evidence
            </button>
          )}
          {status !== "withdrawn" && !assessment.renewed_as && (
            <button type="button" class="button small" onClick={() => setDialog("renew")}>
              Renew
            </button>
          )}
          {status === "active" && (
            <ActionButton look="small" confirm={`Withdraw the assessment of ${title}?`} act={withdraw}>
              Withdraw
            </ActionButton>
          )}
        </div>
      </div>
      <AssessmentFacts assessment={assessment} />
      {ended_at && (
        <div class={status === "lapsed" ? "notice warn" : "muted"}>
          <div>
            {humanise(status)} on {formatTime(ended_at)}.
            <EndedBecause assessment={assessment} />
          </div>
        </div>
      )}
      {dialog === "renew" && <Renew assessment={assessment} reload={close} />}
      {dialog === "attach" && (
        <Dialog title="Attach evidence" onClose={close}>
          <Form submit="Attach" onSubmit={(_, data) => attachEvidence(id, evidenceOf(data)).then(close)}>
            <EvidenceField />
          </Form>
        </Dialog>
      )}
    </article>
  );
}

function EndedBecause({ assessment }: { assessment: Assessment }) {
  return (
    <ul>
      {assessment.ended_because.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
}

function Renew({ assessment, reload }: EntryProps) {
  const renewed = useRef<string>(null);
  const [lacksEvidence, setLacksEvidence] = useState(false);
  const { id, valid_until, values_change_on } = assessment;
  async function submit(text: (name: string) => string, data: FormData) {
    const file = evidenceOf(data);
    const renewal = {
      reason: text("reason"),
      valid_until: text("valid_until") || null,
      keep_evidence: !file,
    };
    const params = { path: { id } };
    renewed.current ??= (
      await body(api.POST("/api/v1/assessments/{id}/renewal", { params, body: renewal }))
    ).id;
    await attachEvidence(renewed.current, file).catch((error) => {
      setLacksEvidence(true);
      throw error;
    });
    setQuery({ assessment: null, status: null, cursor: null });
    reload();
  }
  const keptDay = valid_until && valid_until >= today() && !values_change_on ? valid_until : "";
  return (
    <Dialog title={`Renew the assessment of ${assessment.row_name}`} onClose={reload}>
      <p>You confirm, in your own name, that it holds for the vehicle and the values as they are now.</p>
      <EndedBecause assessment={assessment} />
      <Form submit="Renew the assessment" onSubmit={submit}>
        {lacksEvidence ? (
          <RecordedNotice />
        ) : (
          <>
            <Field label="Reason">
              <textarea name="reason" rows={3} maxLength={2000} required defaultValue={assessment.reason} />
            </Field>
            <Field label="Last day" hint="Leave it empty for none.">
              <input type="date" name="valid_until" min={today()} defaultValue={keptDay} />
            </Field>
          </>
        )}
        <EvidenceField
          hint={assessment.evidence ? `Without a new file, it keeps ${assessment.evidence.name}.` : undefined}
        />
      </Form>
    </Dialog>
  );
}
