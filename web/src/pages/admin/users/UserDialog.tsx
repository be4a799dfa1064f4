import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { ActionButton, Dialog, Field, Form } from "../../../ui/forms";
import { LimitsField, type Role, RoleField, readLimits } from "../../account/fields";
import { type Organisation, OrganisationField, type User } from "./directory";
import { ResetLink } from "./ResetLink";

interface Props {
  /** Absent for a new one. */
  user?: User;
  organisations: Organisation[];
  onChanged: () => void;
  onClose: () => void;
}

const at = (id: string) => ({ params: { path: { id } } });

export function UserDialog({ user, organisations, onChanged, onClose }: Props) {
  const [reset, setReset] = useState<Schemas["PasswordReset"]>();
  const issueLink = (id: string) =>
    body(api.POST("/api/v1/users/{id}/password-resets", at(id))).then(setReset);
  const finish = (call: Promise<unknown>) => call.then(onChanged).then(onClose);
  const change = (id: string, fields: Schemas["UserChange"]) =>
    finish(api.PATCH("/api/v1/users/{id}", { ...at(id), body: fields }));

  async function save(text: (name: string) => string, data: FormData) {
    const fields = {
      name: text("name"),
      email: text("email") || undefined,
      organisation: text("organisation"),
      role: text("role") as Role,
      limits: readLimits(data),
    };
    if (user) return change(user.id, fields);
    const created = await body(api.POST("/api/v1/users", { body: fields }));
    onChanged();
    await (created.email ? issueLink(created.id) : onClose());
  }

  const title = user?.name ?? "New user";
  if (reset)
    return (
      <Dialog title={title} onClose={onClose}>
        <ResetLink reset={reset} />
      </Dialog>
    );
  return (
    <Dialog title={title} onClose={onClose}>
      <Form submit={user ? "Save" : "Create the user"} onSubmit={save}>
        <Field label="Name">
          <input name="name" defaultValue={user?.name ?? ""} required />
        </Field>
        <Field label="E-mail address" hint="What the user signs in with. A program needs none.">
          <input name="email" type="email" defaultValue={user?.email ?? ""} required={!!user?.email} />
        </Field>
        <OrganisationField organisations={organisations} initial={user?.organisation} />
        <RoleField initial={user?.role} />
        <LimitsField initial={user?.limits} />
      </Form>
      {user && (
        <>
          <h3>Access</h3>
          <div class="row">
            <ActionButton act={() => issueLink(user.id)}>Make a password link</ActionButton>
            {user.email_status === "unverified" && (
              <ActionButton
                confirm={`Do you know that ${user.email} belongs to ${user.name}?`}
                act={() => change(user.id, { vouch_for_email: true })}
              >
                Vouch for the address
              </ActionButton>
            )}
            <ActionButton act={() => change(user.id, { disabled: !user.disabled })}>
              {user.disabled ? "Enable" : "Disable"}
            </ActionButton>
            <ActionButton
              look="danger"
              confirm={`Erase the name, address, password and tokens of ${user.name}? This cannot be undone.`}
              act={() => finish(api.DELETE("/api/v1/users/{id}", at(user.id)))}
            >
              Erase
            </ActionButton>
          </div>
        </>
      )}
    </Dialog>
  );
}
