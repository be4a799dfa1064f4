import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/reach", load: () => import("./ReachPage"), menu: { label: "Reach", order: 34 } },
];
