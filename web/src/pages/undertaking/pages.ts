import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/inbox", load: () => import("./Inbox"), roles: "signed-in", menu: { label: "Inbox", order: 60 } },
];
