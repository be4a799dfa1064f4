import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/search", load: () => import("./SearchPage"), menu: { label: "Search", order: 20 } },
];
