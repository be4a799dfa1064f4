import { Field } from "../ui/forms";
import type { OfferedPeriod } from "./editor/period";

/** The fields for the period in which an update applies, and for its comment. */
export function TermsFields({ period = {} }: { period?: OfferedPeriod }) {
  return (
    <>
      {period.reason && <p class="notice">{period.reason}</p>}
      <div class="pair">
        <Field label="Effective from" hint="With neither date, it holds on every day.">
          <input type="date" name="effective_from" defaultValue={period.from} />
        </Field>
        <Field label="Effective until" hint="Afterwards the old value holds again.">
          <input type="date" name="effective_until" defaultValue={period.until} />
        </Field>
      </div>
      <CommentField />
    </>
  );
}

export function CommentField() {
  return (
    <Field label="Comment" hint="Published with the version.">
      <input name="comment" maxLength={2000} autocomplete="off" />
    </Field>
  );
}

export function termsOf(text: (name: string) => string) {
  return {
    effective_from: text("effective_from") || undefined,
    effective_until: text("effective_until") || undefined,
    comment: text("comment") || undefined,
  };
}
