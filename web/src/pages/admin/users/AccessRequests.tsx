import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { useUrl } from "../../../app/location";
import { formatTime, humanise } from "../../../ui/format";
import { ActionButton, Dialog, Form } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { type Column, Pager, Table } from "../../../ui/Table";
import { type Role, RoleField } from "../../account/fields";
import { OrganisationField, useDirectory } from "./directory";
import { ResetLink } from "./ResetLink";

type AccessRequest = Schemas["AccessRequest"];

export function AccessRequests() {
  const query = { cursor: useUrl().searchParams.get("cursor") ?? undefined };
  const requests = useLoad(
    (signal) => body(api.GET("/api/v1/access-requests", { params: { query }, signal })),
    query,
  );
  const [chosen, setChosen] = useState<AccessRequest>();
  const decline = (id: string) => api.DELETE("/api/v1/access-requests/{id}", { params: { path: { id } } });
  const columns: Column<AccessRequest>[] = [
    {
      title: "From",
      cell: ({ name, email }) => (
        <>
          {name}
          <small class="muted">{email}</small>
        </>
      ),
    },
    {
      title: "Address",
      cell: ({ email_verified }) =>
        email_verified ? (
          <span class="badge good">Verified</span>
        ) : (
          <span class="badge warn">Unverified</span>
        ),
    },
    {
      title: "Organisation",
      cell: ({ organisation_name, country }) => [organisation_name, country].filter(Boolean).join(", "),
    },
    { title: "Role", cell: ({ role }) => humanise(role) },
    { title: "Reason", cell: ({ reason }) => <span class="particulars">{reason ?? "–"}</span> },
    {
      title: "Received",
      cell: ({ created_at }) => <time dateTime={created_at}>{formatTime(created_at)}</time>,
    },
    {
      title: "Actions",
      numeric: true,
      cell: (request) => (
        <div key={request.id} class="row actions">
          <button type="button" class="button small" onClick={() => setChosen(request)}>
            Approve
          </button>
          <ActionButton
            look="small danger"
            confirm={`Decline the request of ${request.name}?`}
            act={() => decline(request.id).then(requests.reload)}
          >
            Decline
          </ActionButton>
        </div>
      ),
    },
  ];
  return (
    <Card title="Access requests">
      <Await loaded={requests}>
        {(page) => (
          <>
            {page.items.length ? (
              <Table label="Access requests" columns={columns} rows={page.items} />
            ) : (
              <Empty title="No request awaits a decision." />
            )}
            <Pager page={page} />
          </>
        )}
      </Await>
      {chosen && (
        <Dialog title={`Approve ${chosen.name}`} onClose={() => setChosen(undefined)}>
          <Approval request={chosen} onApproved={requests.reload} />
        </Dialog>
      )}
    </Card>
  );
}

function Approval({ request, onApproved }: { request: AccessRequest; onApproved: () => void }) {
  const directory = useDirectory();
  const [approved, setApproved] = useState<Schemas["Approved"]>();
  async function approve(text: (name: string) => string) {
    const terms = {
      organisation: text("organisation") || null,
      role: text("role") as Role,
      vouch_for_email: !!text("vouch"),
    };
    setApproved(
      await body(
        api.POST("/api/v1/access-requests/{id}/approval", {
          params: { path: { id: request.id } },
          body: terms,
        }),
      ),
    );
    onApproved();
  }
  if (approved) return <ResetLink reset={approved.password_reset} />;
  return (
    <Await loaded={directory}>
      {({ organisations }) => (
        <Form submit="Create the account" onSubmit={approve}>
          <p class="muted">
            Nobody has checked that {request.email} speaks for {request.organisation_name}. A member of an
            organisation sees all that is private to it.
          </p>
          <OrganisationField organisations={organisations} otherwise={`New: ${request.organisation_name}`} />
          <RoleField initial={request.role} />
          {!request.email_verified && (
            <>
              <p class="notice warn">
                The address is unverified, and may be someone else's. Until it is verified, it gets no alerts,
                no password link and no sign-in through an identity provider.
              </p>
              <label class="row">
                <input type="checkbox" name="vouch" />I know that the address is this person's
              </label>
            </>
          )}
        </Form>
      )}
    </Await>
  );
}
