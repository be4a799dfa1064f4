import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { setQuery, useUrl } from "../../../app/location";
import { formatTime } from "../../../ui/format";
import { ActionButton, Dialog } from "../../../ui/forms";
import { OneTimeSecret } from "../../../ui/OneTimeSecret";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { Pager } from "../../../ui/Table";
import { areaOf } from "../../map/view";
import { FilterSummary, FilterWarnings } from "./FilterFields";
import { SubscriptionForm, TOPICS } from "./SubscriptionForm";

type Subscription = Schemas["Subscription"];

export function Subscriptions({ cursor }: { cursor?: string }) {
  const loaded = useLoad(
    () => body(api.GET("/api/v1/subscriptions", { params: { query: { cursor } } })),
    cursor,
  );
  const corners = areaOf(useUrl());
  const drawn: Schemas["Area"] | undefined =
    corners.length > 2 ? { type: "Polygon", coordinates: [[...corners, ...corners.slice(0, 1)]] } : undefined;
  const [edited, setEdited] = useState<Subscription | "new" | undefined>(drawn && "new");
  const [secret, setSecret] = useState<string | null>();

  function close() {
    setEdited(undefined);
    if (drawn) setQuery({ area: null });
  }

  function saved({ channels }: Subscription) {
    close();
    setSecret(channels.webhook?.secret);
    loaded.reload();
  }

  return (
    <Card
      title="Subscriptions"
      actions={
        <button type="button" class="button primary" onClick={() => setEdited("new")}>
          New subscription
        </button>
      }
    >
      <Await loaded={loaded}>
        {(page) => (
          <>
            {!page.items.length && <Empty title="No subscriptions yet">Say which changes concern you.</Empty>}
            <div>
              {page.items.map((each) => (
                <Entry
                  key={each.id}
                  subscription={each as Subscription}
                  onEdit={setEdited}
                  onSecret={setSecret}
                  onChange={loaded.reload}
                />
              ))}
            </div>
            <Pager page={page} />
          </>
        )}
      </Await>
      {edited && (
        <Dialog title={edited === "new" ? "New subscription" : "Edit the subscription"} onClose={close}>
          <SubscriptionForm old={edited === "new" ? undefined : edited} area={drawn} onSaved={saved} />
        </Dialog>
      )}
      {secret && (
        <Dialog title="The webhook's secret" onClose={() => setSecret(undefined)}>
          <p>Your server needs it to verify the signature of each message.</p>
          <OneTimeSecret label="Secret" value={secret} />
        </Dialog>
      )}
    </Card>
  );
}

interface EntryProps {
  subscription: Subscription;
  onEdit: (subscription: Subscription) => void;
  onSecret: (secret?: string | null) => void;
  onChange: () => void;
}

function Entry({ subscription, onEdit, onSecret, onChange }: EntryProps) {
  const { id, name, topic, filter, paused, channels } = subscription;
  const { webhook, email } = channels;
  const params = { path: { id } };
  const [tested, setTested] = useState(false);
  const ways = [
    "the inbox",
    webhook?.auth_header_name ? `${webhook.url} (with the header ${webhook.auth_header_name})` : webhook?.url,
    email && `${email.address ?? "e-mail"}${email.digest ? " (daily)" : ""}`,
  ];
  return (
    <article class="inbox-entry">
      <div class="heading">
        <div class="row">
          <strong>{name ?? TOPICS[topic]}</strong>
          {paused && <span class="badge warn">Paused</span>}
          {webhook?.stopped && <span class="badge bad">Webhook stopped</span>}
        </div>
        <div class="row">
          <ActionButton
            look="small"
            act={() => api.POST("/api/v1/subscriptions/{id}/test", { params }).then(() => setTested(true))}
          >
            Send a test
          </ActionButton>
          {webhook && (
            <ActionButton
              look="small"
              confirm="Make a new secret? The old one works for one more day."
              act={async () =>
                onSecret((await body(api.POST("/api/v1/subscriptions/{id}/secret", { params }))).secret)
              }
            >
              New secret
            </ActionButton>
          )}
          <ActionButton
            look="small"
            act={() =>
              api.PATCH("/api/v1/subscriptions/{id}", { params, body: { paused: !paused } }).then(onChange)
            }
          >
            {paused ? "Resume" : "Pause"}
          </ActionButton>
          <button type="button" class="button small" onClick={() => onEdit(subscription)}>
            Edit
          </button>
          <ActionButton
            look="small danger"
            confirm="Delete this subscription? Its alerts stay in the inbox."
            act={() => api.DELETE("/api/v1/subscriptions/{id}", { params }).then(onChange)}
          >
            Delete
          </ActionButton>
        </div>
      </div>
      <p>
        {TOPICS[topic]}
        <FilterSummary filter={filter} />
      </p>
      <p class="muted">Sent to {ways.filter(Boolean).join(", ")}</p>
      <FilterWarnings warnings={subscription.warnings} />
      {webhook?.stopped && (
        <div class="notice warn">
          <span>
            {webhook.stopped.reason} Stopped on {formatTime(webhook.stopped.at)}. Waiting:{" "}
            {webhook.stopped.waiting}.
          </span>
          <ActionButton
            look="small"
            act={() => api.POST("/api/v1/subscriptions/{id}/webhook/restart", { params }).then(onChange)}
          >
            Restart the webhook
          </ActionButton>
        </div>
      )}
      {tested && (
        <p class="notice good" role="status">
          A test message is on its way.
        </p>
      )}
    </article>
  );
}
