/** The work list by cause, the most harmful first. */

import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { urlWith } from "../../../app/location";
import { HARMS, HarmBadge, HarmlessFold, isHarmless } from "../../../changes/Findings";
import { Figures } from "../../../ui/DescriptionList";
import { formatNumber } from "../../../ui/format";
import { Await, Empty } from "../../../ui/states";
import { Pager } from "../../../ui/Table";
import { MendButton } from "./actions";
import type { Selection } from "./selection";

export interface ListProps {
  name: string;
  selection: Selection;
  cursor: string | null;
}

export function useGroups({ name, selection, cursor }: ListProps) {
  const params = { path: { name }, query: { ...selection, cursor } };
  return useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/work-list/groups", { params, signal })),
    params,
  );
}

export function Groups(props: ListProps) {
  const { name, selection } = props;
  const loaded = useGroups(props);
  return (
    <Await loaded={loaded}>
      {(page) => {
        const harmless = page.items.filter(isHarmless);
        const folded = selection.harm?.length ? [] : harmless;
        const { open = 0, accepted = 0 } = page.harms.find(isHarmless) ?? {};
        const count = { open, accepted, all: open + accepted }[selection.status ?? "open"];
        const mend = harmless.some((group) => group.mend) && (
          <div class="row">
            <MendButton
              name={name}
              selection={{ ...selection, harm: ["harmless"] }}
              label="Mend what is mechanical"
            />
          </div>
        );
        return (
          <>
            <Figures
              figures={Object.fromEntries([
                ...page.harms.map(({ harm, open = 0 }) => [HARMS[harm].meaning, formatNumber(open)]),
                ["Accepted", formatNumber(page.harms.reduce((sum, { accepted = 0 }) => sum + accepted, 0))],
              ])}
            />
            {!page.total && <Empty title="No finding matches" />}
            <div class="findings">
              <GroupList groups={page.items.filter((group) => !folded.includes(group))} />
              {folded.length ? (
                <HarmlessFold count={count}>
                  {mend}
                  <GroupList groups={folded} />
                </HarmlessFold>
              ) : (
                mend
              )}
            </div>
            <small class="muted">A fault that a part has in several entries or periods counts once.</small>
            <Pager page={page} />
          </>
        );
      }}
    </Await>
  );
}

function GroupList({ groups }: { groups: Schemas["WorkGroup"][] }) {
  return (
    <ul class="work-groups">
      {groups.map((group) => (
        <li key={group.id}>
          <HarmBadge {...group} />
          <a href={urlWith({ group: group.id, cursor: null })}>{group.message}</a>
          <span class="numeric muted">
            {formatNumber(group.count)} ×{group.assigned > 0 && `, ${formatNumber(group.assigned)} assigned`}
            {group.accepted > 0 && `, ${formatNumber(group.accepted)} accepted`}
          </span>
        </li>
      ))}
    </ul>
  );
}
