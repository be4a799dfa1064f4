/** The findings of one group, with all that can be done to them. */

import { useEffect, useRef, useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { urlWith } from "../../../app/location";
import { HarmBadge } from "../../../changes/Findings";
import { DownloadButton } from "../../../ui/downloads";
import { formatDate, pluralise } from "../../../ui/format";
import { Await, Empty } from "../../../ui/states";
import { type Column, Pager, Table } from "../../../ui/Table";
import { MarkingButtons, MendButton } from "./actions";
import { type ListProps, useGroups } from "./Groups";

type Item = Schemas["WorkItem"];

export function GroupFindings({ name, selection, cursor }: ListProps) {
  const groups = useGroups({ name, selection, cursor: null });
  const params = { path: { name }, query: { ...selection, cursor, limit: 50 } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/work-list", { params, signal })),
    params,
  );
  const [ticked, setTicked] = useState<string[]>([]);
  const [said, setSaid] = useState("");
  // The link or button that had the focus may be gone, so this line takes it.
  const status = useRef<HTMLParagraphElement>(null);
  useEffect(() => status.current?.focus(), [said]);
  const finding = ticked.filter((id) => loaded.data?.items.some((item) => item.id === id));
  const chosen = { ...selection, finding };
  const group = groups.data?.items[0];
  function done(text: string) {
    setSaid(text);
    setTicked([]);
    groups.reload();
    loaded.reload();
  }
  const path = `/api/v1/datasets/${encodeURIComponent(name)}`;
  const tick: Column<Item> = {
    title: "Select",
    cell: ({ id, element }) => (
      <input
        type="checkbox"
        aria-label={`Select ${element ?? id}`}
        checked={finding.includes(id)}
        onChange={(event) =>
          setTicked(event.currentTarget.checked ? [...finding, id] : finding.filter((each) => each !== id))
        }
      />
    ),
  };
  return (
    <>
      <p class="work-status" role="status" tabIndex={-1} ref={status}>
        <a href={urlWith({ group: null, cursor: null })}>All groups</a>
        {said && <span class="notice good">{said}</span>}
      </p>
      {group && (
        <>
          <p>
            <HarmBadge {...group} /> <strong>{group.message}</strong> <code>{group.rule}</code>
          </p>
          <div class="row">
            <span class="muted">
              {finding.length
                ? `${finding.length} selected:`
                : `All of ${pluralise(group.count, "finding")}:`}
            </span>
            <MarkingButtons
              name={name}
              selection={chosen}
              count={finding.length || group.count}
              onDone={done}
            />
            {group.has_sheet ? (
              <DownloadButton href={withQuery(`${path}/work-list/sheet`, chosen)} label="Sheet to mend" />
            ) : (
              <DownloadButton
                href={withQuery(`${path}/findings`, { rule: group.rule, format: "xlsx" })}
                label="List of this rule's findings"
              />
            )}
            {group.mend && <MendButton name={name} selection={chosen} label={group.mend} />}
          </div>
        </>
      )}
      <Await loaded={loaded}>
        {(page) =>
          page.total ? (
            <>
              <Table
                label="Findings of the group"
                rows={page.items}
                columns={[tick, ...columnsOf(page.items)]}
              />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="No finding of this group matches" />
          )
        }
      </Await>
    </>
  );
}

function columnsOf(items: Item[]): Column<Item>[] {
  const optional: Column<Item>[] = [
    { title: "Value", cell: (item) => item.value },
    { title: "Detail", cell: (item) => item.detail },
    { title: "Occurs", cell: ({ occurrences }) => occurrences > 1 && `${occurrences} times` },
  ];
  return [
    {
      title: "Element",
      cell: ({ element, link }) => (link ? <a href={link}>{element}</a> : (element ?? "The dataset")),
    },
    ...optional.filter(({ cell }) => items.some(cell)),
    { title: "Assigned to", cell: ({ assignee }) => assignee && nameOf(assignee) },
    { title: "Status", cell: standing },
  ];
}

const nameOf = (user: Schemas["Colleague"]) => user.name ?? "A former user";

function standing({ status, acceptance }: Item) {
  if (!acceptance) return "Open";
  const { until, accepted_by, reason } = acceptance;
  const state = status === "accepted" ? "Accepted" : "Open again. It was accepted";
  return `${state} until ${formatDate(until)} by ${nameOf(accepted_by)}: ${reason}`;
}
