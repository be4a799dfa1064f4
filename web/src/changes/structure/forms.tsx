/** The forms of the edits that change the network's structure. */

import type { SectionName } from "../../app/links";
import { useCatalogue } from "../../search/catalogue";
import { humanise } from "../../ui/format";
import { Field, Form, Options } from "../../ui/forms";
import type { UpdateBody } from "../PreviewedUpdate";
import { CommentField, TermsFields, termsOf } from "../TermsFields";

const POINT_TYPE = "1.2.0.0.0.4";

export interface Previews {
  preview: (update: UpdateBody) => Promise<void>;
}
type Text = (name: string) => string;

const submitting =
  ({ preview }: Previews, change: (text: Text) => object) =>
  (text: Text) =>
    preview({ changes: [change(text)], ...termsOf(text) });
const given = (text: Text, name: string) => text(name).trim() || undefined;

/** Describes the new point. With none of its fields, the split is at a point that exists. */
function pointOf(text: Text) {
  const [latitude, longitude] = [given(text, "latitude"), given(text, "longitude")];
  const position = latitude || longitude ? { latitude, longitude } : undefined;
  const point = { name: given(text, "name"), type: given(text, "type"), position };
  return Object.values(point).some(Boolean) ? point : undefined;
}

export function SplitForm(props: Previews & { section: SectionName }) {
  const { section } = props;
  const types =
    useCatalogue()
      .data?.get(POINT_TYPE)
      ?.codes.filter(({ retired }) => !retired) ?? [];
  const change = (text: Text) => ({
    op: "split",
    section,
    at: text("at"),
    km: given(text, "km"),
    distance_km: given(text, "distance_km"),
    content: pointOf(text),
  });
  return (
    <Form submit="Preview" onSubmit={submitting(props, change)}>
      <Field label="ID of the point" hint="A new one, or one that the dataset has.">
        <input name="at" required autocomplete="off" />
      </Field>
      <div class="pair">
        <Field label="Kilometre on the line" hint="Give this or the distance.">
          <input name="km" inputMode="decimal" autocomplete="off" />
        </Field>
        <Field label={`Distance from ${section.start}, in km`} hint="Give both where the kilometres jump.">
          <input name="distance_km" inputMode="decimal" autocomplete="off" />
        </Field>
      </div>
      <div class="pair">
        <Field label="Name of a new point">
          <input name="name" autocomplete="off" />
        </Field>
        <Field label="Type">
          <select name="type">
            <option value="">Choose…</option>
            <Options of={types.map(({ code, label }) => [code, humanise(label)])} />
          </select>
        </Field>
      </div>
      <div class="pair">
        <Field label="Latitude">
          <input name="latitude" inputMode="decimal" autocomplete="off" />
        </Field>
        <Field label="Longitude">
          <input name="longitude" inputMode="decimal" autocomplete="off" />
        </Field>
      </div>
      <TermsFields />
    </Form>
  );
}

export function JoinForm(props: Previews & { point: string }) {
  return (
    <Form submit="Preview" onSubmit={submitting(props, () => ({ op: "join", point: props.point }))}>
      <p>
        The two sections that meet here become one, and the point is withdrawn. Their values must agree, and
        the point must have no platforms or sidings.
      </p>
      <TermsFields />
    </Form>
  );
}

export function RenameForm(props: Previews & { target: { point: string } | { line: string } }) {
  const { target } = props;
  const hint = "Sections, kilometres and connections take it too. Watched routes and restrictions follow.";
  return (
    <Form
      submit="Preview"
      onSubmit={submitting(props, (text) => ({ op: "rename", ...target, to: text("to") }))}
    >
      <Field label="New ID" hint={hint}>
        <input name="to" required autocomplete="off" />
      </Field>
      <TermsFields />
    </Form>
  );
}

export function RenewForm(props: Previews & { line?: string }) {
  const change = (text: Text) => ({
    op: "renew",
    line: props.line,
    valid_until: text("valid_until"),
    ending_on: given(text, "ending_on"),
  });
  return (
    <Form submit="Preview" onSubmit={submitting(props, change)}>
      <div class="pair">
        <Field label="New last day">
          <input type="date" name="valid_until" required />
        </Field>
        <Field label="Renew what ends on" hint="By default, the day on which most of it ends.">
          <input type="date" name="ending_on" />
        </Field>
      </div>
      <CommentField />
    </Form>
  );
}
