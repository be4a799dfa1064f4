/** Starts a layout from a dataset's topology or from a railML file, and opens it as a draft. */

import { useState } from "preact/hooks";
import { api, body, rawFileBody, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { navigate } from "../../../app/location";
import { PointField } from "../../../search/PointField";
import { DropZone } from "../../../ui/DropZone";
import { Field, Form, Options } from "../../../ui/forms";
import { Card, Page } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { draft, layoutText, notesOf } from "../draft";

function selectionOf(data: FormData) {
  const texts = (name: string) => data.getAll(name).flatMap((value) => String(value).trim() || []);
  return { point: texts("point"), line: texts("line")[0], from: texts("from")[0], to: texts("to")[0] };
}

function open({ layout, notes }: Schemas["LayoutDraft"], name: string) {
  const file = new File([layoutText(layout)], `${name}.json`, { type: "application/json" });
  notesOf.set(file, notes);
  draft.set(file);
  navigate("/layouts/draft");
}

export default function StartPage() {
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets", { params: { query: { limit: 1000 } }, signal })),
    null,
  );
  return (
    <Page
      narrow
      kicker="ETCS layouts"
      title="Start a layout"
      lead="You get a layout file, and a list of what was assumed, not taken, or is still to be filled in. Nothing is stored."
    >
      <Card title="From a dataset's topology">
        <Await loaded={loaded}>
          {({ items }) => {
            const names = items.filter((each) => each.counts.linear_elements).map((each) => each.name);
            return names.length ? (
              <FromDataset names={names} />
            ) : (
              <p class="muted">No dataset has a track-level network yet.</p>
            );
          }}
        </Await>
      </Card>
      <Card title="From a railML 3 file">
        <FromFile />
      </Card>
    </Page>
  );
}

function FromDataset({ names }: { names: string[] }) {
  const [name, setName] = useState(names[0] ?? "");
  const [points, setPoints] = useState(0);
  async function start(_: unknown, data: FormData) {
    const params = { path: { name }, query: selectionOf(data) };
    open(await body(api.GET("/api/v1/datasets/{name}/layout-draft", { params })), name);
  }
  return (
    <Form submit="Start from the dataset" onSubmit={start}>
      <Field label="Dataset">
        <select value={name} onChange={(event) => setName(event.currentTarget.value)}>
          <Options of={names.map((each) => [each])} />
        </select>
      </Field>
      <p class="muted">Choose a stretch, a line or single points. With none, the whole dataset is taken.</p>
      <PointField label="From" name="from" dataset={name} />
      <PointField label="To" name="to" dataset={name} />
      <Field label="Line" hint="Its national ID.">
        <input name="line" autocomplete="off" />
      </Field>
      {Array.from({ length: points }, (_, index) => (
        <PointField key={index} label={`Point ${index + 1}`} name="point" dataset={name} />
      ))}
      <div class="row">
        <button type="button" class="button" onClick={() => setPoints(points + 1)}>
          Add a point
        </button>
      </div>
    </Form>
  );
}

function FromFile() {
  const [file, setFile] = useState<File>();
  async function start(_: unknown, data: FormData) {
    if (!file) throw new Error("Choose a railML file first.");
    const options = { ...rawFileBody(file), params: { query: selectionOf(data) } };
    open(await body(api.POST("/api/v1/layout-drafts", options)), file.name.replace(/\.[^.]*$/, ""));
  }
  return (
    <Form submit="Start from the file" onSubmit={start}>
      <DropZone label="Drop a railML file here" file={file} onChoose={setFile} />
      <p class="muted">
        railML 3.1 or 3.2, not zipped, up to 16 MiB. Name two points to take only the stretch between them.
      </p>
      <Field label="First point">
        <input name="from" autocomplete="off" />
      </Field>
      <Field label="Last point">
        <input name="to" autocomplete="off" />
      </Field>
    </Form>
  );
}
