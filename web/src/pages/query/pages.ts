import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/query", load: () => import("./QueryPage"), menu: { label: "Query", order: 45 } },
];
