import { useState } from "preact/hooks";
import { humanise } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { type Column, Table } from "../../../ui/Table";
import { formatLimits } from "../../account/fields";
import { type User, useDirectory, useSearchFilter } from "./directory";
import { UserDialog } from "./UserDialog";

export function Users() {
  const directory = useDirectory();
  const { box, matches } = useSearchFilter("Find a user");
  const [opened, setOpened] = useState<{ user?: User }>();
  const organisationOf = (user: User) => directory.data?.names.get(user.organisation);
  const columns: Column<User>[] = [
    {
      title: "Name",
      cell: ({ name, email, email_status }) => (
        <>
          {name ?? "Erased user"}
          <small class="muted">
            {email}
            {email_status === "unverified" && " (unverified)"}
          </small>
        </>
      ),
    },
    { title: "Organisation", cell: organisationOf },
    {
      title: "Role",
      cell: ({ role, limits }) => (
        <>
          {humanise(role)}
          {limits && <small class="muted">{formatLimits(limits)}</small>}
        </>
      ),
    },
    { title: "Status", cell: (user) => <Status user={user} /> },
    {
      title: "Actions",
      numeric: true,
      cell: (user) =>
        !user.erased_at && (
          <button
            type="button"
            class="button small"
            aria-label={`Manage ${user.name}`}
            onClick={() => setOpened({ user })}
          >
            Manage
          </button>
        ),
    },
  ];
  return (
    <Card
      title="Users"
      actions={
        <>
          {box}
          <button type="button" class="button primary" onClick={() => setOpened({})}>
            New user
          </button>
        </>
      }
    >
      <Await loaded={directory}>
        {({ users, organisations }) => {
          const found = users.filter((user) =>
            matches(user.name, user.email, organisationOf(user), humanise(user.role)),
          );
          return (
            <>
              {found.length ? (
                <Table label="Users" columns={columns} rows={found} />
              ) : (
                <Empty title="No user matches." />
              )}
              {opened && (
                <UserDialog
                  user={opened.user}
                  organisations={organisations}
                  onChanged={directory.reload}
                  onClose={() => setOpened(undefined)}
                />
              )}
            </>
          );
        }}
      </Await>
    </Card>
  );
}

function Status({ user }: { user: User }) {
  if (user.erased_at) return <span class="badge">Erased</span>;
  return user.disabled ? <span class="badge warn">Disabled</span> : <span class="badge good">Active</span>;
}
