import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import type { Me } from "../../app/session";
import { formatTime, humanise } from "../../ui/format";
import { ActionButton, Dialog, Field, Form } from "../../ui/forms";
import { OneTimeSecret } from "../../ui/OneTimeSecret";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { type Column, Table } from "../../ui/Table";
import { formatLimits, LimitsField, readLimits } from "./fields";

const SCOPES: Record<Schemas["Scope"], string> = {
  read: "Read what is private to the organisation",
  write: "Submit datasets, updates and documents",
  subscribe: "Keep subscriptions, vehicles and routes, and seal exports",
  admin: "Administer the register",
};

export function Tokens({ me }: { me: Me }) {
  const [creating, setCreating] = useState(false);
  const tokens = useLoad(
    (signal) => body(api.GET("/api/v1/tokens", { params: { query: { limit: 1000 } }, signal })),
    me.id,
  );
  const columns: Column<Schemas["Token"]>[] = [
    { title: "Name", cell: ({ name }) => name },
    { title: "May", cell: ({ scopes }) => scopes.map(humanise).join(", ") },
    {
      title: "Limits",
      cell: ({ limits }) => formatLimits([...new Set([...(limits ?? []), ...(me.limits ?? [])])]) || "None",
    },
    { title: "Last used", cell: ({ last_used_at }) => (last_used_at ? formatTime(last_used_at) : "Never") },
    { title: "Expires", cell: ({ expires_at }) => (expires_at ? formatTime(expires_at) : "Never") },
    {
      title: "Actions",
      numeric: true,
      cell: ({ id, name }) => (
        <ActionButton
          key={id}
          look="small danger"
          confirm={`Revoke “${name}”? Programs that use it stop working at once.`}
          act={() => api.DELETE("/api/v1/tokens/{id}", { params: { path: { id } } }).then(tokens.reload)}
        >
          Revoke
        </ActionButton>
      ),
    },
  ];
  return (
    <Card
      title="API tokens"
      actions={
        <button type="button" class="button" onClick={() => setCreating(true)}>
          New token
        </button>
      }
    >
      <Await loaded={tokens}>
        {({ items }) =>
          items.length ? (
            <Table label="API tokens" columns={columns} rows={items} />
          ) : (
            <Empty title="You have no tokens.">A token lets a program act in your name.</Empty>
          )
        }
      </Await>
      {creating && (
        <Dialog title="New token" onClose={() => setCreating(false)}>
          <NewToken me={me} onCreated={tokens.reload} />
        </Dialog>
      )}
    </Card>
  );
}

function NewToken({ me, onCreated }: { me: Me; onCreated: () => void }) {
  const [secret, setSecret] = useState<string>();
  async function create(text: (name: string) => string, data: FormData) {
    const scopes = data.getAll("scope") as Schemas["Scope"][];
    if (!scopes.length) throw new Error("Choose at least one thing that the token may do.");
    const wanted = {
      name: text("name"),
      scopes,
      limits: readLimits(data),
      expires_in_days: Number(text("days")),
    };
    setSecret((await body(api.POST("/api/v1/tokens", { body: wanted }))).token);
    onCreated();
  }
  if (secret) return <OneTimeSecret label="Your token" value={secret} />;
  const offered = Object.entries(SCOPES).filter(
    ([scope]) => scope !== "admin" || me.role === "administrator",
  );
  return (
    <Form submit="Create the token" onSubmit={create}>
      <Field label="What it is for">
        <input name="name" required />
      </Field>
      <fieldset class="scopes">
        <legend>It may</legend>
        {offered.map(([scope, meaning]) => (
          <label key={scope}>
            <input type="checkbox" name="scope" value={scope} defaultChecked={scope === "read"} /> {meaning}
          </label>
        ))}
      </fieldset>
      {me.role !== "railway_undertaking" && <LimitsField fixed={me.limits} />}
      <Field label="Days until it expires">
        <input name="days" type="number" min={1} max={365} defaultValue="90" required />
      </Field>
    </Form>
  );
}
