import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { formatTime } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { type Column, Table } from "../../ui/Table";

type Key = Schemas["SigningKey"];

const COLUMNS: Column<Key>[] = [
  { title: "Fingerprint", cell: ({ fingerprint }) => <code class="fingerprint">{fingerprint}</code> },
  { title: "Signs since", cell: ({ created_at }) => formatTime(created_at) },
  { title: "Status", cell: status },
];

function status({ revoked_at, retired_at }: Key) {
  if (revoked_at) return <span class="badge bad">Revoked {formatTime(revoked_at)}</span>;
  if (retired_at) return <span class="badge">Retired {formatTime(retired_at)}</span>;
  return <span class="badge good">In use</span>;
}

function Revocation({
  signingKey: { fingerprint, retired_at },
  onDone,
}: {
  signingKey: Key;
  onDone: () => void;
}) {
  const short = fingerprint.slice(0, 8);
  const successor = retired_at ? "" : " A new key takes its place.";
  return (
    <ActionButton
      look="small danger"
      confirm={`Revoke the key ${short}…? Every file that it sealed becomes invalid, for good.${successor}`}
      act={() =>
        api
          .POST("/api/v1/signing-keys/{fingerprint}/revocation", { params: { path: { fingerprint } } })
          .then(onDone)
      }
    >
      Revoke <span class="hidden-label">the key {short}</span>
    </ActionButton>
  );
}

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
      <p class="muted">
        The register seals exports with these keys. The seals of a retired key stay valid. Revoke a key only
        if it is compromised: none of its seals is valid then.
      </p>
      <Await loaded={keys}>
        {({ items }) =>
          items.length ? (
            <Table
              label="Signing keys"
              columns={[
                ...COLUMNS,
                {
                  title: "Actions",
                  cell: (each) => !each.revoked_at && <Revocation signingKey={each} onDone={keys.reload} />,
                },
              ]}
              rows={items}
            />
          ) : (
            <Empty title="There is no key yet." />
          )
        }
      </Await>
    </Card>
  );
}
