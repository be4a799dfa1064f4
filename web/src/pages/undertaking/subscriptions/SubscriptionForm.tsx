import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { useMe } from "../../../app/session";
import { formatDate, pluralise } from "../../../ui/format";
import { Field, Form, Options } from "../../../ui/forms";
import { Await } from "../../../ui/states";
import { AlertText } from "../alerts/Alerts";
import { FilterFields, FilterWarnings } from "./FilterFields";
import { readWebhook, WebhookFields } from "./WebhookFields";

type Topic = Schemas["SubscriptionTopic"];

export const TOPICS: Record<Topic, string> = {
  changes: "Changes to the network",
  route_verdicts: "Verdicts of watched routes",
  confirmations: "Confirmations of submissions",
};

interface Props {
  old?: Schemas["Subscription"];
  /** What a new one starts with. */
  area?: Schemas["Area"];
  onSaved: (subscription: Schemas["Subscription"]) => void;
}

export function SubscriptionForm({ old, area, onSaved }: Props) {
  const submits = useMe()?.role !== "railway_undertaking";
  const [topic, setTopic] = useState<Topic>(old?.topic ?? "changes");
  const [filter, setFilter] = useState<Schemas["Filter"]>(old?.filter ?? { area });
  const email = old?.channels.email;
  const [mailing, setMailing] = useState(email ? (email.digest ? "daily" : "each") : "");

  async function save(text: (name: string) => string) {
    const mail = {
      address: email?.address,
      digest: text("email") === "daily",
      digest_hour: email?.digest_hour ?? 6,
    };
    const channels = {
      webhook: readWebhook(text),
      email: text("email") ? mail : null,
    };
    const terms = { name: text("name"), filter, channels };
    const call = old
      ? api.PATCH("/api/v1/subscriptions/{id}", { params: { path: { id: old.id } }, body: terms })
      : api.POST("/api/v1/subscriptions", { body: { ...terms, topic, paused: false } });
    onSaved((await call).data as Schemas["Subscription"]);
  }

  return (
    <Form submit="Save" onSubmit={save}>
      <div class="inbox-fields">
        <Field label="Name">
          <input name="name" required defaultValue={old?.name ?? ""} />
        </Field>
        <Field label="Tell me of">
          <select
            value={topic}
            disabled={!!old}
            onChange={(event) => {
              setTopic(event.currentTarget.value as Topic);
              setFilter({});
            }}
          >
            <Options of={Object.entries(TOPICS).filter(([value]) => submits || value !== "confirmations")} />
          </select>
        </Field>
      </div>
      <h3>Only where all of these fit</h3>
      <FilterFields topic={topic} filter={filter} onChange={setFilter} />
      {topic === "changes" && <Preview filter={filter} />}
      <h3>Besides the inbox</h3>
      <div class="inbox-fields">
        <WebhookFields saved={old?.channels.webhook} />
        <Field label="E-mail">
          <select name="email" value={mailing} onChange={(event) => setMailing(event.currentTarget.value)}>
            <option value="">None</option>
            <option value="each">Each alert</option>
            <option value="daily">A daily digest</option>
          </select>
        </Field>
      </div>
    </Form>
  );
}

function Preview({ filter }: { filter: Schemas["Filter"] }) {
  const asked = { topic: "changes" as const, paused: false, filter };
  const loaded = useLoad(
    (signal) => body(api.POST("/api/v1/subscriptions/preview", { body: asked, signal })),
    filter,
  );
  return (
    <Await loaded={loaded}>
      {({ total, since, items, warnings }) => (
        <>
          <FilterWarnings warnings={warnings} />
          <details class="inbox-preview">
            <summary>
              Preview: {pluralise(total, "alert")} since {formatDate(since.slice(0, 10))}
            </summary>
            {items.slice(0, 5).map((each) => (
              <AlertText
                key={`${each.dataset} ${each.version}`}
                summary={each.summary}
                lines={each.lines.slice(0, 3)}
              />
            ))}
          </details>
        </>
      )}
    </Await>
  );
}
