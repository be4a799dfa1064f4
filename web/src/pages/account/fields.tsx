/** Controls that the account's forms and the administrator's share. */

import type { Schemas } from "../../api/client";
import { humanise } from "../../ui/format";
import { Field } from "../../ui/forms";
import "./account.css";

export type Role = Schemas["Role"];

export const OPEN_ROLES: Role[] = [
  "railway_undertaking",
  "infrastructure_manager",
  "national_registration_entity",
];

export function RoleField({
  roles = [...OPEN_ROLES, "administrator"],
  initial,
}: {
  roles?: Role[];
  initial?: Role;
}) {
  return (
    <Field label="Role">
      <select name="role">
        {roles.map((role) => (
          <option key={role} value={role} selected={role === initial}>
            {humanise(role)}
          </option>
        ))}
      </select>
    </Field>
  );
}

export function CountryField({ initial }: { initial?: string | null }) {
  return (
    <Field label="Country" hint="Optional. Two letters, such as CZ.">
      <input name="country" pattern="[A-Za-z]{2}" maxLength={2} defaultValue={initial ?? ""} />
    </Field>
  );
}

export const readCountry = (text: (name: string) => string) => text("country").toUpperCase() || null;

export function NewPasswordField() {
  return (
    <Field label="New password" hint="At least 12 characters.">
      <input name="new_password" type="password" autocomplete="new-password" minLength={12} required />
    </Field>
  );
}

type Limit = Schemas["WriteLimit"];

const LIMITS: Record<Limit, [name: string, meaning: string]> = {
  propose_only: ["Proposing only", "a colleague approves each file and update"],
  updates_only: ["Partial updates only", "no whole dataset"],
};

export const formatLimits = (limits: Limit[] = []) => limits.map((limit) => LIMITS[limit][0]).join(", ");

/** `fixed` are the limits that apply whatever is chosen. */
export function LimitsField({ initial = [], fixed = [] }: { initial?: Limit[]; fixed?: Limit[] }) {
  return (
    <fieldset class="scopes">
      <legend>Limits on writing</legend>
      {(Object.keys(LIMITS) as Limit[]).map((limit) => (
        <label key={limit}>
          <input
            type="checkbox"
            name="limit"
            value={limit}
            defaultChecked={[...initial, ...fixed].includes(limit)}
            disabled={fixed.includes(limit)}
          />{" "}
          {LIMITS[limit].join(": ")}
        </label>
      ))}
    </fieldset>
  );
}

export const readLimits = (data: FormData) => data.getAll("limit") as Limit[];
