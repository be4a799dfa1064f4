/** Signing a check off, and what a sealed export shows wherever it appears. */

import { Download } from "lucide-preact";
import { type Schemas, withQuery } from "../../../api/client";
import { setQuery } from "../../../app/location";
import { useMe } from "../../../app/session";
import { formatDate, formatKm } from "../../../ui/format";
import { Dialog, Form } from "../../../ui/forms";
import { pointName } from "../request";
import { assessedRows, type Check, formatStretch, VERDICTS, type Verdict, VerdictBadge } from "../verdicts";

export const watchedRouteLink = (id: string) => withQuery("/inbox", { tab: "routes", route: id });

export const signatoryOf = ({ person, organisation }: Schemas["Signatory"]) =>
  `${person ?? "An erased user"}, for ${organisation}`;

/** A seal's verdict is plain text, since a later release may have sealed one that this page does not know. */
export function SealedVerdict({ verdict }: { verdict: string }) {
  return Object.hasOwn(VERDICTS, verdict) ? <VerdictBadge verdict={verdict as Verdict} /> : verdict;
}

export function SealedFiles({ sealed }: { sealed: Schemas["SealedExport"] }) {
  return (
    <div class="row">
      {Object.keys(sealed.files).map((format) => (
        <a key={format} class="button small" href={`/api/v1/sealed-exports/${sealed.id}/${format}`} download>
          <Download size={14} aria-hidden /> {format.toUpperCase()}
        </a>
      ))}
    </div>
  );
}

export function SealedDialog({ sealed, onClose }: { sealed: Schemas["SealedExport"]; onClose: () => void }) {
  const { title, verdict, signed_off_by, saved_route } = sealed;
  return (
    <Dialog title={signed_off_by ? "Signed off" : "Sealed"} onClose={onClose}>
      <p>
        <strong>{title}</strong> {verdict && <SealedVerdict verdict={verdict} />}
      </p>
      {signed_off_by && saved_route && (
        <p>
          Signed off by {signatoryOf(signed_off_by)}. <a href={watchedRouteLink(saved_route)}>The route</a> is
          watched from now on.
        </p>
      )}
      <p>
        Each file proves what the register answered, and when. Anyone can <a href="/verify">verify it</a>.
      </p>
      <SealedFiles sealed={sealed} />
    </Dialog>
  );
}

export function SignOffDialog(props: { check: Check; signOff: () => Promise<void>; onClose: () => void }) {
  const { check, onClose } = props;
  const isSettled = check.verdict !== "unknown" && check.verdict !== "incompatible";
  return (
    <Dialog title="Sign this check off" onClose={onClose}>
      <p>
        <VerdictBadge verdict={check.verdict} /> {pointName(check.route.from)} to {pointName(check.route.to)},{" "}
        {formatKm(check.route.length_km)}, on {formatDate(check.route.on)}
      </p>
      {check.route.known_at ? (
        <>
          <p>A check is signed off on what the register knows now, and this one shows an earlier state.</p>
          <Form
            submit="Show the present state"
            onSubmit={async () => {
              onClose();
              setQuery({ known_at: null });
            }}
          />
        </>
      ) : isSettled ? (
        <Decision check={check} signOff={props.signOff} />
      ) : (
        <Unsettled steps={check.next_steps} />
      )}
    </Dialog>
  );
}

function Decision({ check, signOff }: { check: Check; signOff: () => Promise<void> }) {
  const me = useMe();
  const { conditions, remarks } = check.next_steps;
  const assessed = assessedRows(check.rows);
  return (
    <Form submit="Sign off and watch" onSubmit={signOff}>
      <p>
        You decide that the train may run this route{conditions.length ? ", under these conditions:" : "."}
      </p>
      {conditions.length > 0 && (
        <ul>
          {conditions.map(({ name, text, extents }) => (
            <li key={`${name} ${text}`}>
              {text} <span class="muted">{placesOf(extents)}</span>
            </li>
          ))}
        </ul>
      )}
      {remarks.map((remark) => (
        <p key={remark} class="notice warn">
          {remark}
        </p>
      ))}
      {assessed.length > 0 && <p>It rests on your own assessment of: {namesOf(assessed)}.</p>}
      <p class="muted">
        The sealed files name {me && signatoryOf({ person: me.name, organisation: me.organisation_name })},
        and cannot be changed afterwards.
      </p>
    </Form>
  );
}

function Unsettled({ steps: { blocking, open } }: { steps: Schemas["NextSteps"] }) {
  const groups = {
    "The train is blocked by": blocking,
    "Complete your vehicle for": open.vehicle,
    "Ask the manager for, or assess": open.manager,
    "Check by hand, and assess": open.manual,
  };
  return (
    <>
      <p class="notice warn">Only a check that is compatible or restricted can be signed off.</p>
      {Object.entries(groups).map(
        ([title, rows]) =>
          rows.length > 0 && (
            <p key={title}>
              <strong>{title}:</strong> {namesOf(rows)}.
            </p>
          ),
      )}
    </>
  );
}

const namesOf = (rows: { name: string }[]) => [...new Set(rows.map((row) => row.name))].join("; ");

function placesOf([first, ...others]: Schemas["Extent"][]): string {
  return `${first ? formatStretch(first) : ""}${others.length ? `, and ${others.length} more` : ""}`;
}
