/** The form that imposes a restriction, or amends one. */

import { useState } from "preact/hooks";
import { timeQueryOf, useUrl } from "../app/location";
import { Dialog, Field, Form } from "../ui/forms";
import { PlaceFields, placeOf } from "./PlaceFields";
import { amend, impose, type Place, type Restriction, type Terms } from "./requests";
import { TimeFields, timesOf } from "./TimeFields";
import { describeExtent } from "./wording";
import "./restrictions.css";

function startingTerms({ point, section }: Place): Terms {
  return section ? { line: section.line, from_point: section.start, to_point: section.end } : { point };
}

/** Leaves out the place if it is as it was, so that a new speed or time never depends on the dataset. */
function amendment(before: Restriction, place: Terms, rest: Terms): Terms {
  const text = (value: unknown) =>
    JSON.stringify(Array.isArray(value) && !value.length ? null : (value ?? null));
  const moved = Object.entries(place).some(
    ([name, value]) => text(value) !== text(before[name as keyof Terms]),
  );
  return moved || before.outdated ? { ...place, ...rest } : rest;
}

interface Props {
  dataset: string;
  place: Place;
  /** The restriction to amend. */
  before?: Restriction;
  onClose: () => void;
}

export function RestrictionDialog({ dataset, place, before, onClose }: Props) {
  const { on } = timeQueryOf(useUrl());
  const [closed, setClosed] = useState(before?.speed_kmh === 0);

  async function send(text: (name: string) => string, data: FormData) {
    const where = before?.layout ? {} : placeOf(text, data);
    const speed_kmh = closed ? 0 : Number(text("speed"));
    const rest = { speed_kmh, ...timesOf(text), long_term: data.has("long_term"), note: text("note") };
    if (before) await amend(before, amendment(before, where, rest));
    else await impose(dataset, { ...where, ...rest, id: text("id") || undefined });
    onClose();
  }
  return (
    <Dialog title={before ? `Amend ${before.id}` : "Impose a restriction"} onClose={onClose}>
      <Form submit={before ? "Amend it" : "Impose it"} onSubmit={send}>
        <div class="restriction-pair">
          <Field label="Kind">
            <select
              value={closed ? "closure" : "speed"}
              onChange={({ currentTarget }) => setClosed(currentTarget.value === "closure")}
            >
              <option value="speed">Lower speed</option>
              <option value="closure">Closure</option>
            </select>
          </Field>
          {!closed && (
            <Field label="Speed in km/h">
              <input
                type="number"
                name="speed"
                required
                min={5}
                max={600}
                step={5}
                defaultValue={before?.speed_kmh || ""}
              />
            </Field>
          )}
        </div>
        {before?.layout ? (
          <p>{describeExtent(before)}</p>
        ) : (
          <PlaceFields dataset={dataset} place={place} on={on} given={before ?? startingTerms(place)} />
        )}
        <TimeFields given={before} />
        <div class="restriction-pair">
          <Field label="Public note">
            <input name="note" maxLength={500} defaultValue={before?.note} />
          </Field>
          {!before && (
            <Field label="Your reference" hint="Optional. Letters, digits, dots and dashes.">
              <input name="id" maxLength={64} pattern="[A-Za-z0-9][A-Za-z0-9_.\-]*" />
            </Field>
          )}
        </div>
        <label class="row">
          <input type="checkbox" name="long_term" defaultChecked={before?.long_term} />
          Long-term: it is due to the lasting state of the track
        </label>
        <small class="muted">It is published at once, with no approval. It controls no train.</small>
      </Form>
    </Dialog>
  );
}
