import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/route", load: () => import("./Planner"), menu: { label: "Route", order: 30 } },
  { path: "/verify", load: () => import("./Verify") },
];
