import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/loading";
import { time } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { type Column, Table } from "../../ui/Table";

const COLUMNS: Column<Schemas["SigningKey"]>[] = [
  { title: "Fingerprint", cell: ({ fingerprint }) => <code class="fingerprint">{fingerprint}</code> },
  { title: "Signs since", cell: ({ created_at }) => time(created_at) },
  {
    title: "Status",
    cell: ({ retired_at }) =>
      retired_at ? (
        <span class="badge">Retired {time(retired_at)}</span>
      ) : (
        <span class="badge good">In use</span>
      ),
  },
];

export function SigningKeys() {
  const keys = useLoad(
    (signal) => body(api.GET("/api/v1/signing-keys", { params: { query: { limit: 1000 } }, signal })),
    null,
  );
  return (
    <Card
      title="Signing keys"
      actions={
        <ActionButton
          confirm="Sign with a new key from now on? The present key is retired for good."
          act={() => api.POST("/api/v1/signing-keys").then(keys.reload)}
        >
          Rotate the key
        </ActionButton>
      }
    >
      <p class="muted">The register seals exports with these keys. The seals of a retired key stay valid.</p>
      <Await loaded={keys}>
        {({ items }) =>
          items.length ? (
            <Table label="Signing keys" columns={COLUMNS} rows={items} />
          ) : (
            <Empty title="There is no key yet." />
          )
        }
      </Await>
    </Card>
  );
}
