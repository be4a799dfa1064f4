/** The trend of a dataset's findings and, for its managers, their work list. */

import { api, body } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { setQuery } from "../../../app/location";
import { mayWrite, useMe } from "../../../app/session";
import { HARMS } from "../../../changes/Findings";
import { Field, Options } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import type { TabProps } from "../dataset";
import { GroupFindings } from "./GroupFindings";
import { Groups } from "./Groups";
import { STATUSES, selectionOf } from "./selection";
import { Trend } from "./Trend";
import "./findings.css";

export function FindingsTab({ dataset, url }: TabProps) {
  const { name } = dataset;
  const isManager = mayWrite(useMe(), name);
  const selection = selectionOf(url);
  const cursor = url.searchParams.get("cursor");
  if (!isManager)
    return (
      <>
        <Trend name={name} />
        <p class="muted">
          The <a href={links.dataset(name, "quality")}>quality report</a> lists the findings. The dataset's
          managers work them down here.
        </p>
      </>
    );
  const List = selection.group ? GroupFindings : Groups;
  return (
    <>
      <Card title="Work list">
        <Filters name={name} url={url} />
        <List name={name} selection={selection} cursor={cursor} />
      </Card>
      {!selection.group && <Trend name={name} />}
    </>
  );
}

function Filters({ name, url }: { name: string; url: URL }) {
  const { status, harm, assignee, line } = selectionOf(url);
  const params = { path: { name }, query: { limit: 1000 } };
  const { data: users } = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/work-list/assignees", { params, signal })),
    name,
  );
  const choose = (filter: string) => (event: { currentTarget: { value: string } }) =>
    setQuery({ [filter]: event.currentTarget.value || null, cursor: null }, { replace: true });
  const harms = Object.entries(HARMS).map(([value, { meaning }]) => [value, meaning]);
  const colleagues = users?.items.map((user) => [user.id, user.name ?? ""]) ?? [];
  return (
    <div class="row work-filters">
      <Field label="Status">
        <select value={status} onChange={choose("status")}>
          <Options of={Object.entries(STATUSES)} />
        </select>
      </Field>
      <Field label="Harm">
        <select value={harm?.[0] ?? ""} onChange={choose("harm")}>
          <Options of={[["", "Any"], ...harms]} />
        </select>
      </Field>
      <Field label="Assigned to">
        <select value={assignee ?? ""} onChange={choose("assignee")}>
          <Options of={[["", "Anyone or nobody"], ["me", "Me"], ["nobody", "Nobody"], ...colleagues]} />
        </select>
      </Field>
      <Field label="Line">
        <input type="search" value={line ?? ""} onChange={choose("line")} />
      </Field>
    </div>
  );
}
