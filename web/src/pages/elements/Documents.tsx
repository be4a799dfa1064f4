import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { formatNumber, formatTime } from "../../ui/format";
import { Await, Empty } from "../../ui/states";
import { Table } from "../../ui/Table";
import type { LabelledPart } from "./parts";

/** The documents that the parts refer to, each with the names of the parameters that do. */
export function referencesOf(parts: LabelledPart[]): Map<string, Set<string>> {
  const references = new Map<string, Set<string>>();
  for (const { documents, name, id } of parts.flatMap((part) => part.parameters)) {
    const reference = documents && new URL(documents, location.href).searchParams.get("reference");
    if (reference) references.set(reference, (references.get(reference) ?? new Set()).add(name ?? id));
  }
  return references;
}

export function Documents({ dataset, parts }: { dataset: string; parts: LabelledPart[] }) {
  const references = [...referencesOf(parts)];
  if (!references.length) return <Empty title="No parameter here refers to a document." />;
  return (
    <Table
      label="Documents"
      rows={references}
      columns={[
        { title: "Document", cell: ([reference]) => reference },
        { title: "Given for", cell: ([, names]) => [...names].join("; ") },
        { title: "Files", cell: ([reference]) => <Files dataset={dataset} reference={reference} /> },
      ]}
    />
  );
}

function Files({ dataset, reference }: { dataset: string; reference: string }) {
  const params = { path: { name: dataset }, query: { reference } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/documents", { params, signal })),
    params,
  );
  return (
    <Await loaded={loaded}>
      {({ items }) => {
        const files = items.flatMap((item) => item.files);
        const done = items.some((item) => item.withdrawn?.length) ? "withdrawn" : "not uploaded";
        if (!files.length) return <span class="muted">The manager has {done} it.</span>;
        return files.map(({ url, language, version, size, uploaded_at }) => (
          <p key={language}>
            <a href={url}>
              {new Intl.DisplayNames("en", { type: "language" }).of(language)}, version {version}
            </a>{" "}
            <small class="muted">
              {formatNumber(Math.ceil(size / 1000))} kB, {formatTime(uploaded_at)}
            </small>
          </p>
        ));
      }}
    </Await>
  );
}
