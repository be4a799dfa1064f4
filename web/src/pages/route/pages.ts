import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/route", load: () => import("./Planner"), menu: { label: "Route", order: 30 } },
  { path: "/verify", load: () => import("./Verify") },
];
