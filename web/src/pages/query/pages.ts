import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/query", load: () => import("./QueryPage"), menu: { label: "Query", order: 45 } },
];
