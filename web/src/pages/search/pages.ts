import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/search", load: () => import("./SearchPage"), menu: { label: "Search", order: 20 } },
];
