/** A dataset's tab for its managers: what waits to be published, and the policy. */

import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { mayWrite, useMe } from "../../../app/session";
import { Field, Form, Options } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { Pending } from "./Pending";

type Policy = Schemas["DatasetPolicy"];

const STANDING_UPDATES = {
  overwrite: "Overwrites them, and says which",
  keep: "Leaves them standing",
  refuse: "Is rejected",
};

export function SignOff({ dataset: { name } }: { dataset: { name: string } }) {
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/policy", { params: { path: { name } }, signal })),
    name,
  );
  return (
    <>
      <Pending dataset={name} />
      <Card title="Policy">
        <Await loaded={loaded}>{(policy) => <PolicyForm key={name} name={name} policy={policy} />}</Await>
      </Card>
    </>
  );
}

function PolicyForm({ name, policy }: { name: string; policy: Policy }) {
  const me = useMe();
  const [saved, setSaved] = useState<Policy>();
  const [justSaved, setJustSaved] = useState(false);
  const now = saved ?? policy;
  const isFixed = now.require_approval && me?.role !== "administrator";
  async function save(text: (name: string) => string) {
    const change = {
      standing_updates: text("standing_updates") as keyof typeof STANDING_UPDATES,
      require_approval: isFixed ? undefined : !!text("require_approval"),
    };
    setSaved(
      await body(api.PATCH("/api/v1/datasets/{name}/policy", { params: { path: { name } }, body: change })),
    );
    setJustSaved(true);
  }
  if (!mayWrite(me, name, "decision"))
    return (
      <p>
        A full file that lacks partial updates{" "}
        {STANDING_UPDATES[now.standing_updates ?? "overwrite"].toLowerCase()}. Files and updates need{" "}
        {now.require_approval ? "a second user's" : "no"} approval.
      </p>
    );
  return (
    <Form submit="Save the policy" onSubmit={save}>
      <Field
        label="A full file that lacks partial updates"
        hint="Its sender can choose otherwise for one file."
      >
        <select
          name="standing_updates"
          defaultValue={now.standing_updates}
          onChange={() => setJustSaved(false)}
        >
          <Options of={Object.entries(STANDING_UPDATES)} />
        </select>
      </Field>
      <label>
        <input
          type="checkbox"
          name="require_approval"
          defaultChecked={now.require_approval}
          disabled={isFixed}
          onChange={() => setJustSaved(false)}
        />{" "}
        Every file and update needs a second user's approval
      </label>
      <small class="muted">Speed restrictions stay immediate. Only an administrator can turn this off.</small>
      <p role="status">{justSaved && "The policy is saved."}</p>
    </Form>
  );
}
