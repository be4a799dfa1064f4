/** Which findings the work list shows. It is kept in the URL, under the names that the API takes. */

import type { Schemas } from "../../../api/client";
import { HARMS, type Harm } from "../../../changes/Findings";

export type Selection = Partial<
  Pick<Schemas["Marking"], "finding" | "group" | "harm" | "assignee" | "line" | "status">
>;

export const STATUSES = { open: "Open", accepted: "Accepted", all: "Open and accepted" } as const;

export function selectionOf({ searchParams }: URL): Selection {
  const text = (name: string) => searchParams.get(name) || undefined;
  const status = text("status") ?? "open";
  return {
    group: text("group"),
    harm: searchParams.getAll("harm").filter((harm): harm is Harm => harm in HARMS),
    assignee: text("assignee"),
    line: text("line"),
    status: status in STATUSES ? (status as keyof typeof STATUSES) : "open",
  };
}
