/** Sealing what the register says of a dataset. */

import { Stamp } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../api/client";
import { useMe } from "../../app/session";
import { ActionButton, Field, Form } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { SealedDialog } from "../route/result/Sealed";

type Order = Partial<Schemas["ExportRequest"]>;

function useSealing() {
  const [sealed, setSealed] = useState<Schemas["SealedExport"]>();
  return {
    seal: async (order: Order) => setSealed(await body(api.POST("/api/v1/sealed-exports", { body: order }))),
    dialog: sealed && <SealedDialog sealed={sealed} onClose={() => setSealed(undefined)} />,
  };
}

/** Shown only to a user who is signed in. */
export function SealButton({ order, children }: { order: Order; children: ComponentChildren }) {
  const { seal, dialog } = useSealing();
  if (!useMe()) return null;
  return (
    <>
      <ActionButton act={() => seal(order)}>
        <Stamp size={16} aria-hidden /> {children}
      </ActionButton>
      {dialog}
    </>
  );
}

export function Certificate({ dataset }: { dataset: string }) {
  const me = useMe();
  const { seal, dialog } = useSealing();
  const today = new Date().toISOString().slice(0, 10);
  return (
    <Card title="Certificate">
      <p class="muted">
        For the safety authority, sealed: the version in force on a day, the hashes of the files that made it,
        its completeness and its open findings.
      </p>
      {me ? (
        <Form
          submit="Issue the certificate"
          onSubmit={(text) => seal({ certificate: { dataset, on: text("day") } })}
        >
          <Field label="Day of the certificate" hint="The version at the end of that day, in UTC.">
            <input name="day" type="date" max={today} defaultValue={today} required />
          </Field>
        </Form>
      ) : (
        <p>
          <a href={withQuery("/sign-in", { return_to: location.pathname + location.search })}>Sign in</a> to
          issue one.
        </p>
      )}
      {dialog}
    </Card>
  );
}
