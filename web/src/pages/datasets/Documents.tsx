import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { mayWrite, useMe } from "../../app/session";
import { formatBytes, formatTime } from "../../ui/format";
import { Dialog, Field, Form, Options } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { type Column, Pager, Table } from "../../ui/Table";
import type { TabProps } from "./dataset";

type Document = Schemas["Document"];

const languageNames = new Intl.DisplayNames("en-GB", { type: "language" });
const OFFICIAL_LANGUAGES = "bg hr cs da nl en et fi fr de el hu ga it lv lt mt pl pt ro sk sl es sv".split(
  " ",
);

const COLUMNS: Column<Document>[] = [
  { title: "Reference", cell: ({ reference }) => <div class="prose-cell">{reference}</div> },
  {
    title: "Files",
    cell: ({ files, withdrawn = [] }) =>
      files.length + withdrawn.length ? (
        [...files, ...withdrawn].map((file) => (
          <p key={file.language}>
            <a href={file.url}>{languageNames.of(file.language)}</a>{" "}
            <small class="muted">
              version {file.version} · {formatBytes(file.size)} · {formatTime(file.uploaded_at)}
            </small>{" "}
            {file.withdrawn_at && <span class="badge warn">Withdrawn {formatTime(file.withdrawn_at)}</span>}
          </p>
        ))
      ) : (
        <span class="badge warn">Not uploaded</span>
      ),
  },
];

export function Documents({ dataset: { name }, url }: TabProps) {
  const writes = mayWrite(useMe(), name, "document");
  const [reference, setReference] = useState<string>();
  const [withdrawing, setWithdrawing] = useState<Document>();
  const params = {
    path: { name },
    query: { cursor: url.searchParams.get("cursor") ?? undefined, limit: 50 },
  };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/documents", { params, signal })),
    params,
  );
  const upload = (label: string, of: string) => (
    <button type="button" class="button small" onClick={() => setReference(of)}>
      {label}
    </button>
  );
  const actions: Column<Document> = {
    title: "Actions",
    numeric: true,
    cell: (row) => (
      <div class="row actions">
        {upload("Upload", row.reference)}
        {row.files.length > 0 && (
          <button type="button" class="button small" onClick={() => setWithdrawing(row)}>
            Withdraw
          </button>
        )}
      </div>
    ),
  };
  return (
    <Card title="Documents that parameters refer to" actions={writes && upload("Add a document", "")}>
      <Await loaded={loaded}>
        {(page) =>
          page.total ? (
            <>
              <Table label="Documents" rows={page.items} columns={writes ? [...COLUMNS, actions] : COLUMNS} />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="No documents.">None is stored, and no parameter refers to one.</Empty>
          )
        }
      </Await>
      {reference !== undefined && (
        <Dialog title="Upload a document" onClose={() => setReference(undefined)}>
          <Upload
            name={name}
            reference={reference}
            onStored={() => {
              setReference(undefined);
              loaded.reload();
            }}
          />
        </Dialog>
      )}
      {withdrawing && (
        <Dialog title={`Withdraw ${withdrawing.reference}`} onClose={() => setWithdrawing(undefined)}>
          <Withdraw
            name={name}
            document={withdrawing}
            onWithdrawn={() => {
              setWithdrawing(undefined);
              loaded.reload();
            }}
          />
        </Dialog>
      )}
    </Card>
  );
}

function Withdraw({
  name,
  document,
  onWithdrawn,
}: {
  name: string;
  document: Document;
  onWithdrawn: () => void;
}) {
  async function withdraw(text: (name: string) => string) {
    const query = { reference: document.reference, language: text("language") ? [text("language")] : [] };
    await api.DELETE("/api/v1/datasets/{name}/documents", { params: { path: { name }, query } });
    onWithdrawn();
  }
  return (
    <Form submit="Withdraw the document" onSubmit={withdraw}>
      <p>
        It will be marked as withdrawn, and count as missing wherever a parameter refers to it.{" "}
        <strong>Nothing is deleted: anyone can still download every version.</strong>
      </p>
      <Field label="Language">
        <select name="language">
          <option value="">All languages</option>
          <Options of={document.files.map(({ language }) => [language, languageNames.of(language)])} />
        </select>
      </Field>
    </Form>
  );
}

function Upload({ name, reference, onStored }: { name: string; reference: string; onStored: () => void }) {
  async function store(text: (name: string) => string, data: FormData) {
    const file = data.get("file") as File;
    await api.POST("/api/v1/datasets/{name}/documents", {
      params: {
        path: { name },
        query: { reference: text("reference") || file.name, language: [text("language")] },
      },
      headers: { "Content-Type": "application/octet-stream" },
      body: "",
      bodySerializer: () => file,
    });
    onStored();
  }
  return (
    <Form submit="Store the document" onSubmit={store}>
      <Field label="File">
        <input type="file" name="file" required />
      </Field>
      <Field label="Reference" hint="The name that parameters give. By default, that of the file.">
        <input name="reference" defaultValue={reference} />
      </Field>
      <Field label="Language">
        <select name="language" required>
          <option value="">Choose…</option>
          <Options of={OFFICIAL_LANGUAGES.map((code) => [code, languageNames.of(code)])} />
        </select>
      </Field>
    </Form>
  );
}
