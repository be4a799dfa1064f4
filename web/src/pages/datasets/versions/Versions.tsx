import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { navigate, timeQueryOf, urlWith } from "../../../app/location";
import { mayWrite, useMe } from "../../../app/session";
import { send } from "../../../changes/submitting";
import { formatChanges } from "../../../changes/summary";
import { formatTime } from "../../../ui/format";
import { ActionButton } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { Pager, Table } from "../../../ui/Table";
import type { TabProps } from "../dataset";

type Version = Schemas["Version"];

async function versionsOf(name: string, query: { cursor?: string; known_at?: string }) {
  const page = await body(
    api.GET("/api/v1/datasets/{name}/versions", {
      params: { path: { name }, query: { ...query, limit: 25 } },
    }),
  );
  const id = [...new Set(page.items.map(({ organisation }) => organisation))];
  const named = id.length
    ? (await body(api.GET("/api/v1/organisation-names", { params: { query: { id } } }))).items
    : [];
  return { page, names: new Map(named.map((each) => [each.id, each.name])) };
}

export function Versions({ dataset: { name }, url }: TabProps) {
  const query = { cursor: url.searchParams.get("cursor") ?? undefined, known_at: timeQueryOf(url).known_at };
  const loaded = useLoad(() => versionsOf(name, query), [name, query]);
  return (
    <Card>
      <Await loaded={loaded}>
        {({ page, names }) => (
          <>
            <Table
              label="Versions"
              rows={page.items}
              columns={[
                { title: "Version", cell: (row) => <strong>{row.version}</strong> },
                {
                  title: "Published",
                  cell: (row) => (
                    <a class="unbroken" href={links.submission(row.submission)}>
                      {formatTime(row.published_at)}
                    </a>
                  ),
                },
                {
                  title: "By",
                  cell: (row) => <Authors version={row} organisation={names.get(row.organisation)} />,
                },
                {
                  title: "Kind",
                  cell: (row) => (
                    <span class="badge">
                      {row.submission_kind === "update" ? "Partial update" : "Whole dataset"}
                    </span>
                  ),
                },
                {
                  title: "Changes",
                  cell: (row) => (
                    <div class="prose-cell">
                      {formatChanges(row.changes)}
                      {row.comment && <p class="muted">“{row.comment}”</p>}
                    </div>
                  ),
                },
                { title: "Actions", cell: (row) => <Actions key={row.version} version={row} /> },
              ]}
            />
            <Pager page={page} />
          </>
        )}
      </Await>
    </Card>
  );
}

/** The register names the people only to the dataset's managers. */
function Authors({
  version,
  organisation = "Unknown organisation",
}: {
  version: Version;
  organisation?: string;
}) {
  const { submitted_by: maker, approved_by: approver } = version;
  return (
    <div class="prose-cell">
      {maker ? `${maker.name ?? "An erased user"}, ${organisation}` : organisation}
      {approver && <p class="muted">Approved by {approver.name ?? "an erased user"}</p>}
    </div>
  );
}

function Actions({
  version: { dataset, version, submission, submission_kind, purged },
}: {
  version: Version;
}) {
  const revertible = mayWrite(useMe(), dataset) && submission_kind === "update";
  if (purged) return <span class="muted">No longer kept</span>;
  async function previewRevert() {
    const content = JSON.stringify({ revert: submission, comment: `Reverts version ${version}` });
    navigate(links.submission(await send({ dataset, kind: "update", content, options: { dry_run: true } })));
  }
  return (
    <div class="row">
      <a
        class="button small"
        href={urlWith({ tab: "differences", from: version - 1, to: version, cursor: null })}
      >
        Differences
      </a>
      {revertible && (
        <ActionButton look="small" act={previewRevert}>
          Revert…
        </ActionButton>
      )}
    </div>
  );
}
