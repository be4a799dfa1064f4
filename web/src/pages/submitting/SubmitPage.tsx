import { useState } from "preact/hooks";
import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { navigate, setQuery } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { mayWrite, useMe } from "../../app/session";
import { send } from "../../changes/submitting";
import { CommentField, TermsFields, termsOf } from "../../changes/TermsFields";
import { DropZone } from "../../ui/DropZone";
import { Field, Form } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";
import { Empty } from "../../ui/states";
import { PastSubmissions } from "./PastSubmissions";
import { Pending } from "./review/Pending";
import { SUBMISSION_KINDS } from "./Status";
import "./submitting.css";

const MEANINGS = {
  dataset: "Replaces everything in the dataset. RINF XML, JSON, RDF or railML 3, plain or zipped.",
  update:
    "Changes only what it names. An edited template, a sheet from ERA's portal, an XML fragment or JSON.",
};

export default function SubmitPage({ url }: PageProps) {
  const me = useMe();
  return (
    <Page title="Submit data" lead="Your file is checked first. Nothing is published until you say so.">
      <Card>
        {me?.role === "infrastructure_manager" && !me.datasets.length ? (
          <Empty title="Your organisation holds no dataset yet.">An administrator can grant it one.</Empty>
        ) : (
          <Upload url={url} />
        )}
      </Card>
      <Pending />
      <PastSubmissions cursor={url.searchParams.get("cursor") ?? undefined} />
    </Page>
  );
}

function Upload({ url }: { url: URL }) {
  const onlyUpdates = useMe()?.limits?.includes("updates_only");
  const asked = url.searchParams.get("kind") ?? (onlyUpdates ? "update" : "dataset");
  const kind = asked === "update" ? "update" : "dataset";
  const [file, setFile] = useState<File>();
  const [share, setShare] = useState<number>();
  async function check(text: (name: string) => string) {
    if (!file) throw new Error("Choose a file first.");
    const options = {
      dry_run: true,
      strict: !!text("strict"),
      ...termsOf(text),
      keep_updates: text("keep_updates") || undefined,
      publish_at: text("publish_at") || undefined,
    };
    const dataset = text("dataset").trim();
    setShare(0);
    const sending = send({ dataset, kind, content: file, options, onProgress: setShare });
    navigate(links.submission(await sending.finally(() => setShare(undefined))));
  }
  return (
    <Form submit="Check the file" onSubmit={check}>
      <div class="grid">
        <div class="stack">
          <DatasetField chosen={url.searchParams.get("dataset") ?? undefined} />
          <div class="stack kinds" role="radiogroup" aria-label="What the file holds">
            {(Object.keys(MEANINGS) as (keyof typeof MEANINGS)[]).map((name) => (
              <label key={name}>
                <input
                  type="radio"
                  name="kind"
                  checked={kind === name}
                  onChange={() => setQuery({ kind: name }, { replace: true })}
                />
                <strong>{SUBMISSION_KINDS[name]}</strong>
                <small class="muted">{MEANINGS[name]}</small>
              </label>
            ))}
          </div>
          <label>
            <input type="checkbox" name="strict" /> Reject on warnings too
          </label>
        </div>
        <DropZone file={file} share={share} onChoose={setFile} />
      </div>
      {kind === "update" ? <TermsFields /> : <ReleaseFields />}
    </Form>
  );
}

function ReleaseFields() {
  return (
    <div class="pair">
      <Field label="Publish on" hint="At 00:00 UTC. Leave it empty to publish at once.">
        <input type="date" name="publish_at" />
      </Field>
      <CommentField />
      <Field label="Partial updates that the file lacks" hint="The dry run lists them.">
        <select name="keep_updates">
          <option value="">As the dataset's policy says</option>
          <option value="true">Keep them</option>
          <option value="false">Undo them</option>
        </select>
      </Field>
    </div>
  );
}

/** The field for the dataset. A manager chooses among those granted; others may also name a new one. */
function DatasetField({ chosen }: { chosen?: string }) {
  const me = useMe();
  const { data } = useLoad(
    () => body(api.GET("/api/v1/datasets", { params: { query: { limit: 10_000 } } })),
    null,
  );
  const keep = ({ currentTarget }: { currentTarget: { value: string } }) =>
    setQuery({ dataset: currentTarget.value }, { replace: true });
  if (me?.role === "infrastructure_manager") {
    return (
      <Field label="Dataset">
        <select name="dataset" required value={chosen ?? me.datasets[0]} onChange={keep}>
          {me.datasets.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </Field>
    );
  }
  return (
    <Field label="Dataset" hint="A published one, or the name of a new one.">
      <input
        name="dataset"
        required
        list="writable"
        autocomplete="off"
        defaultValue={chosen}
        onChange={keep}
      />
      <datalist id="writable">
        {data?.items.map(({ name }) => mayWrite(me, name) && <option key={name} value={name} />)}
      </datalist>
    </Field>
  );
}
