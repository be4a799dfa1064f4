import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/inbox", load: () => import("./Inbox"), roles: "signed-in", menu: { label: "Inbox", order: 60 } },
];
