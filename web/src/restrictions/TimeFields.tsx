import { useState } from "preact/hooks";
import { today } from "../ui/format";
import { Field } from "../ui/forms";
import { fromInput, instantsOf, LOCAL_ZONE, type Times, toInput, type Zone } from "./times";

/** The times as a request gives them: two instants, or two days. */
export function timesOf(text: (name: string) => string): Times {
  if (text("zone") === "days")
    return {
      valid_from: text("valid_from"),
      valid_until: text("valid_until") || null,
      starts_at: null,
      ends_at: null,
    };
  const end = text("ends_at") ? { ends_at: text("ends_at") } : { ends_at: null, valid_until: null };
  return { starts_at: text("starts_at"), ...end };
}

export function TimeFields({ given }: { given?: Times }) {
  const [zone, setZone] = useState<Zone | "days">(
    given && !given.starts_at && !given.ends_at ? "days" : "local",
  );
  const [[start, end], setEnds] = useState(() =>
    given ? instantsOf(given) : [new Date().toISOString(), ""],
  );
  const inUtc = (instant = "") => `${toInput(instant, "UTC").replace("T", " ")} UTC`;
  const timeField = (label: string, instant = "", put: (instant: string) => void, hint?: string) =>
    zone !== "days" && (
      <Field label={label} hint={instant ? inUtc(instant) : hint}>
        <input
          key={zone}
          type="datetime-local"
          max="9998-12-31T00:00"
          required={!hint}
          defaultValue={toInput(instant, zone)}
          onInput={({ currentTarget }) => put(fromInput(currentTarget.value, zone))}
        />
      </Field>
    );
  return (
    <>
      <Field label="Time zone">
        <select
          name="zone"
          value={zone}
          onChange={({ currentTarget }) => setZone(currentTarget.value as Zone)}
        >
          <option value="local">To the minute, in my zone ({LOCAL_ZONE})</option>
          <option value="UTC">To the minute, in UTC</option>
          <option value="days">Whole days, in UTC</option>
        </select>
      </Field>
      <div class="restriction-pair">
        {timeField("Starts", start, (instant) => setEnds([instant, end ?? ""]))}
        {timeField("Ends", end, (instant) => setEnds([start ?? "", instant]), "Empty: until it is lifted.")}
        {zone === "days" && (
          <>
            <Field label="First day">
              <input type="date" name="valid_from" required defaultValue={given?.valid_from ?? today()} />
            </Field>
            <Field label="Last day" hint="Empty: until it is lifted.">
              <input type="date" name="valid_until" defaultValue={given?.valid_until ?? ""} />
            </Field>
          </>
        )}
      </div>
      <input type="hidden" name="starts_at" value={start} />
      <input type="hidden" name="ends_at" value={end} />
    </>
  );
}
