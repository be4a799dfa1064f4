/** Importing a file: its report, and the choice when its vehicle is already saved. */

import { api, body, rawFileBody, type Schemas } from "../../../api/client";
import { ActionButton } from "../../../ui/forms";
import { Table } from "../../../ui/Table";
import { fieldNamed, inWords, titleOf } from "./values";

type Groups = Schemas["FieldGroup"][];

const LIKENESSES: Record<Schemas["Recognition"]["by"], string> = {
  values: "has the very same values",
  import: "came from the same file, and was edited since",
  number: "has the same vehicle number",
  type: "is of the same ERATV type",
};

export function importFile(file: File, if_known: "keep" | "update" | "copy") {
  const query = { if_known, file: file.name.replace(/\p{C}/gu, "").trim().slice(0, 200) || "a file" };
  return body(api.POST("/api/v1/vehicles", { ...rawFileBody(file), params: { query } }));
}

export interface KnownFile {
  file: File;
  known: Schemas["Recognition"];
}

export function AlreadySaved(props: KnownFile & { groups: Groups; onOpen: (id: string) => void }) {
  const { file, known, groups, onOpen } = props;
  const take = (how: "update" | "copy") => async () => onOpen((await importFile(file, how)).id);
  const rows = known.differences.map((difference) => {
    const [, supply, name = ""] = /^(?:by_supply\.(.+)\.)?(\w+)$/.exec(difference.field) ?? [];
    return { ...difference, supply, described: fieldNamed(groups, name) };
  });
  return (
    <>
      <p>
        “{known.name ?? "Unnamed"}” {LIKENESSES[known.by]}. Nothing has been changed.
      </p>
      {rows.length > 0 && (
        <Table
          label="Differences"
          rows={rows}
          columns={[
            {
              title: "Field",
              cell: (each) =>
                `${each.described?.label ?? each.field}${each.supply ? ` under ${each.supply}` : ""}`,
            },
            { title: "Saved", cell: (each) => inWords(each.described, each.saved) },
            { title: "In the file", cell: (each) => inWords(each.described, each.sent) },
            {
              title: "An update",
              cell: (each) => (each.edit_stands ? "keeps your edit" : "takes the file's"),
            },
          ]}
        />
      )}
      <div class="row">
        <button type="button" class="button primary" onClick={() => onOpen(known.id)}>
          Open it
        </button>
        {rows.some((each) => !each.edit_stands) && (
          <ActionButton act={take("update")}>Update it</ActionButton>
        )}
        <ActionButton act={take("copy")}>Save a second vehicle</ActionButton>
      </div>
    </>
  );
}

export function ImportReport({ report, groups }: { report: Schemas["ImportReport"]; groups: Groups }) {
  const remarks = (listed: Schemas["Remark"][] = []) =>
    listed.map(({ eratv, name, values, reason }) => `${eratv} ${name} (${values.join(", ")}): ${reason}`);
  const title = (name: string) => {
    const field = fieldNamed(groups, name);
    return field ? titleOf(field) : name;
  };
  const parts = {
    "Not understood": remarks(report.unmapped),
    Interpreted: remarks(report.interpreted),
    "Not in the export": report.missing?.map(title) ?? [],
    "Compared by no check": remarks(report.unused),
  };
  return (
    <div class="inbox-preview">
      <strong>Imported from ERATV</strong>
      {Object.entries(parts).map(
        ([heading, lines]) =>
          lines.length > 0 && (
            <details key={heading}>
              <summary>
                {heading}: {lines.length}
              </summary>
              <ul class="inbox-lines">
                {lines.map((line) => (
                  <li key={line}>{line}</li>
                ))}
              </ul>
            </details>
          ),
      )}
    </div>
  );
}
