import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/datasets", load: () => import("./DatasetsPage"), menu: { label: "Datasets", order: 40 } },
  { path: "/datasets/:name", load: () => import("./DatasetPage") },
];
