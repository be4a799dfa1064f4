import { useRef, useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../../api/client";
import { links } from "../../../../app/links";
import { navigate } from "../../../../app/location";
import { useMe } from "../../../../app/session";
import { today } from "../../../../ui/format";
import { Dialog, Field, Form, Options } from "../../../../ui/forms";
import type { RouteResult } from "../../request";
import { formatStretch, VERDICTS } from "../../verdicts";
import { attachEvidence, EvidenceField, evidenceOf, RecordedNotice } from "./evidence";

type Outcome = Schemas["Assessment"]["outcome"];

interface Props {
  result: RouteResult;
  row: Schemas["OpenRow"];
  /** Checks the route again. */
  reload: () => void;
}

const OUTCOMES: Outcome[] = ["compatible", "restricted", "incompatible", "not_applicable"];
const SHOWN_PLACES = 3;

export function AssessButton(props: Props) {
  const me = useMe();
  const [open, setOpen] = useState(false);
  const { vehicle } = props.result.request;
  // A train that is described in place has no name under which an assessment could be kept.
  if (typeof vehicle !== "string") return null;
  return (
    <>
      <button
        type="button"
        class="button small"
        aria-label={`Assess ${props.row.name}`}
        onClick={() => (me ? setOpen(true) : navigate(links.signIn()))}
      >
        Assess
      </button>
      {open && <AssessDialog {...props} vehicle={vehicle} onClose={() => setOpen(false)} />}
    </>
  );
}

function scopesOf({ request, route }: RouteResult): Record<string, [string, Schemas["GivenScope"]]> {
  const whole = { ...request.route, on: route.on, avoid_incompatible: request.avoid_incompatible };
  const datasets = Object.keys(route.dataset_versions);
  const lines = [...new Set(route.legs.map((leg) => leg.section.line.trim()))].filter(Boolean);
  return {
    open: ["The open stretches of this route", { route: { ...whole, only_open: true } }],
    route: ["This whole route", { route: { ...whole, only_open: false } }],
    // A line's name may stand for another line in the next country.
    ...(datasets.length === 1 &&
      lines.length > 0 && { lines: [`Every line that it uses (${lines.length})`, { datasets, lines }] }),
    network: [`All of ${datasets.join(" and ")}`, { datasets }],
  };
}

function AssessDialog({
  result,
  row,
  reload,
  vehicle,
  onClose,
}: Props & { vehicle: string; onClose: () => void }) {
  const [outcome, setOutcome] = useState<Outcome | "">("");
  const recorded = useRef<string>(null);
  const [lacksEvidence, setLacksEvidence] = useState(false);
  const scopes = scopesOf(result);
  const stretches =
    result.check?.rows[row.row - 1]?.stretches.filter((each) => each.outcome === "unknown") ?? [];
  const more = stretches.length - SHOWN_PLACES;

  async function submit(text: (name: string) => string, data: FormData) {
    const file = evidenceOf(data);
    const assessment = {
      vehicle,
      row: row.row,
      scope: scopes[text("scope")]?.[1] ?? {},
      outcome: outcome as Outcome,
      reason: text("reason"),
      conditions: text("conditions")
        .split("\n")
        .filter((line) => line.trim()),
      valid_until: text("valid_until") || null,
      on: result.route.on,
      dataset_versions: result.route.dataset_versions,
    };
    // If only the upload failed, a second try must not record the assessment twice.
    recorded.current ??= (await body(api.POST("/api/v1/assessments", { body: assessment }))).id;
    await attachEvidence(recorded.current, file).catch((error) => {
      setLacksEvidence(true);
      throw error;
    });
    close();
  }

  function close() {
    onClose();
    if (recorded.current) reload();
  }

  return (
    <Dialog title={`Assess ${row.name}`} onClose={close}>
      <p class="muted">
        Row {row.row} is open at: {stretches.slice(0, SHOWN_PLACES).map(formatStretch).join("; ")}
        {more > 0 && `, and ${more} more places`}. Your judgement is recorded in your name, for the vehicle or
        train of this check. It lapses when that changes, or the values that the row reads.
      </p>
      <Form submit="Record the assessment" onSubmit={submit}>
        {lacksEvidence ? (
          <RecordedNotice />
        ) : (
          <>
            <Field label="Outcome">
              <select
                required
                value={outcome}
                onChange={(event) => setOutcome(event.currentTarget.value as Outcome)}
              >
                <Options of={[["", "Choose"], ...OUTCOMES.map((each) => [each, VERDICTS[each].label])]} />
              </select>
            </Field>
            {outcome === "restricted" && (
              <Field label="Conditions for the driver" hint="One on each line.">
                <textarea name="conditions" rows={2} required />
              </Field>
            )}
            <Field label="Reason" hint="What you established, and from what.">
              <textarea name="reason" rows={3} maxLength={2000} required />
            </Field>
            <Field label="Where it holds">
              <select name="scope">
                <Options of={Object.entries(scopes).map(([key, [label]]) => [key, label])} />
              </select>
            </Field>
            <Field label="Last day" hint="Leave it empty for none.">
              <input type="date" name="valid_until" min={today()} />
            </Field>
          </>
        )}
        <EvidenceField />
      </Form>
    </Dialog>
  );
}
