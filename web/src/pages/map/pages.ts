import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/", load: () => import("./MapPage"), menu: { label: "Map", order: 10 } },
];
