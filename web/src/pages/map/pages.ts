import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/", load: () => import("./MapPage"), menu: { label: "Map", order: 10 } },
];
