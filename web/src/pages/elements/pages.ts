import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/point", load: () => import("./PointPage") },
  { path: "/section", load: () => import("./SectionPage") },
  { path: "/topology", load: () => import("./topology/TopologySearchPage") },
  { path: "/topology/:kind", load: () => import("./topology/TopologyElementPage") },
];
