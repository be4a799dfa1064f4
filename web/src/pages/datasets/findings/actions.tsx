/** The buttons and dialogs that assign, accept, reopen and mend a selection of findings. */

import { useEffect, useState } from "preact/hooks";
import { api, body } from "../../../api/client";
import { useAction, useLoad } from "../../../api/hooks";
import { mayWrite, useMe } from "../../../app/session";
import { PreviewedUpdate, type UpdateBody } from "../../../changes/PreviewedUpdate";
import { formatDate, pluralise, today } from "../../../ui/format";
import { ActionButton, Dialog, Field, Form, Options } from "../../../ui/forms";
import { Await, Failure } from "../../../ui/states";
import type { Selection } from "./selection";

interface Props {
  name: string;
  selection: Selection;
}

interface MarkingProps extends Props {
  count: number;
  onDone: (outcome: string) => void;
}

const findings = (count: number) => pluralise(count, "finding");

export function MarkingButtons(props: MarkingProps) {
  const { name, selection, onDone } = props;
  const mayAccept = mayWrite(useMe(), name, "decision");
  const [dialog, setDialog] = useState<"Assign" | "Accept">();
  const close = () => setDialog(undefined);
  const opener = (label: "Assign" | "Accept") => (
    <button type="button" class="button" onClick={() => setDialog(label)}>
      {label}…
    </button>
  );
  async function reopen() {
    const request = { params: { path: { name } }, body: selection };
    const done = await body(api.POST("/api/v1/datasets/{name}/work-list/reopenings", request));
    onDone(`Reopened ${findings(done.findings)}.`);
  }
  const Fields = dialog === "Assign" ? AssignmentForm : AcceptanceForm;
  return (
    <>
      {opener("Assign")}
      {mayAccept && opener("Accept")}
      {mayAccept && selection.status !== "open" && <ActionButton act={reopen}>Reopen</ActionButton>}
      {dialog && (
        <Dialog title={`${dialog} ${findings(props.count)}`} onClose={close}>
          <Fields
            {...props}
            onDone={(outcome) => {
              close();
              onDone(outcome);
            }}
          />
        </Dialog>
      )}
    </>
  );
}

function AssignmentForm({ name, selection, onDone }: MarkingProps) {
  const params = { path: { name } };
  const request = { params: { ...params, query: { limit: 1000 } } };
  const loaded = useLoad(() => body(api.GET("/api/v1/datasets/{name}/work-list/assignees", request)), name);
  const users = loaded.data?.items.map((user) => [user.id, user.name ?? ""]) ?? [];
  async function submit(text: (name: string) => string) {
    const assignment = { ...selection, to: text("to") || null };
    const done = await body(
      api.POST("/api/v1/datasets/{name}/work-list/assignments", { params, body: assignment }),
    );
    const user = { me: "you", "": "nobody", ...Object.fromEntries(users) }[text("to")];
    onDone(`Assigned ${findings(done.findings)} to ${user}.`);
  }
  return (
    <Form submit="Assign" onSubmit={submit}>
      <Field label="To">
        <select name="to">
          <Options of={[["me", "Me"], ["", "Nobody"], ...users]} />
        </select>
      </Field>
      <Failure error={loaded.error} />
    </Form>
  );
}

function AcceptanceForm({ name, selection, onDone }: MarkingProps) {
  async function submit(text: (name: string) => string) {
    const acceptance = { ...selection, reason: text("reason"), until: text("until") };
    const request = { params: { path: { name } }, body: acceptance };
    const done = await body(api.POST("/api/v1/datasets/{name}/work-list/acceptances", request));
    onDone(`Accepted ${findings(done.findings)} until ${formatDate(acceptance.until)}.`);
  }
  return (
    <Form submit="Accept" onSubmit={submit}>
      <Field label="Reason" hint="Only the dataset's managers see it. The findings stay public.">
        <textarea name="reason" rows={3} maxLength={500} required />
      </Field>
      <Field label="Until" hint="They are open again after this day.">
        <input type="date" name="until" min={today()} required />
      </Field>
    </Form>
  );
}

export function MendButton({ label, ...props }: Props & { label: string }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class="button primary" onClick={() => setOpen(true)}>
        {label}…
      </button>
      {isOpen && <MendDialog {...props} title={label} onClose={() => setOpen(false)} />}
    </>
  );
}

type Mend = Partial<UpdateBody> & { base_version?: number };

function MendDialog({ name, selection, title, onClose }: Props & { title: string; onClose: () => void }) {
  const params = { path: { name }, query: selection };
  const loaded = useLoad(
    async (signal) =>
      (await body(api.GET("/api/v1/datasets/{name}/work-list/mend", { params, signal }))) as Mend,
    name,
  );
  return (
    <Dialog title={title} onClose={onClose}>
      <Await loaded={loaded}>
        {({ changes = [], comment, base_version }) => (
          <PreviewedUpdate
            dataset={name}
            baseVersion={base_version ?? undefined}
            onClose={onClose}
            onPublished={() => location.reload()}
          >
            {(preview) => <Preview update={{ changes, comment: comment ?? undefined }} preview={preview} />}
          </PreviewedUpdate>
        )}
      </Await>
    </Dialog>
  );
}

/** Starts the dry run at once, as there is nothing to fill in. */
function Preview({
  update,
  preview,
}: {
  update: UpdateBody;
  preview: (update: UpdateBody) => Promise<void>;
}) {
  const { run, busy, error } = useAction(() => preview(update));
  useEffect(() => void run(), []);
  if (busy) return <p role="status">Trying {pluralise(update.changes.length, "change")} in a dry run…</p>;
  return (
    <div class="row">
      <Failure error={error} />
      <button type="button" class="button" onClick={() => run()}>
        Preview again
      </button>
    </div>
  );
}
