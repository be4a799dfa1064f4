import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { navigate } from "../../app/location";
import { mayWrite, useMe } from "../../app/session";
import { TableDownloads } from "../../changes/ChangeBrowser";
import { type UpdatedValue, valueColumns } from "../../changes/standing/columns";
import { send } from "../../changes/submitting";
import { pluralise } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { apiPath, type TabProps } from "./dataset";

/** The values of partial updates that the last full file lacks. */
export function StandingUpdates({ dataset, url }: TabProps) {
  const { name } = dataset;
  const query = { limit: 50, cursor: url.searchParams.get("cursor") ?? undefined };
  const loaded = useLoad(
    (signal) =>
      body(
        api.GET("/api/v1/datasets/{name}/standing-updates", { params: { path: { name }, query }, signal }),
      ) as Promise<Schemas["Page_UpdatedValue_"]>,
    [name, query],
  );
  const columns = valueColumns(name, "The last file says");
  if (mayWrite(useMe(), name)) {
    columns.push({ title: "Actions", cell: (value) => <Revert dataset={name} value={value} /> });
  }
  const path = apiPath(dataset, "standing-updates");
  return (
    <Card
      title="Standing updates"
      actions={!!loaded.data?.total && <TableDownloads path={path} of="standing updates" />}
    >
      <Await loaded={loaded}>
        {(page) =>
          page.total ? (
            <>
              <p>
                The last full file lacks {pluralise(page.total, "value")} of partial updates, as of now. Enter
                each in the asset system, or the next file will undo it unless it keeps updates.
              </p>
              <Table label="Standing updates" columns={columns} rows={page.items} stacks />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="No update stands">The last full file has every value that is published now.</Empty>
          )
        }
      </Await>
    </Card>
  );
}

function Revert({ dataset, value: { update } }: { dataset: string; value: UpdatedValue }) {
  if (!update) return null;
  const content = JSON.stringify({ revert: update.id, comment: `Reverts version ${update.version}` });
  const preview = async () =>
    navigate(links.submission(await send({ dataset, kind: "update", content, options: { dry_run: true } })));
  return (
    <ActionButton look="small" act={preview}>
      Revert version {update.version}…
    </ActionButton>
  );
}
