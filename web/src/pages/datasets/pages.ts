import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/datasets", load: () => import("./DatasetsPage"), menu: { label: "Datasets", order: 40 } },
  { path: "/datasets/:name", load: () => import("./DatasetPage") },
];
