import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/fleet-check", load: () => import("./FleetCheckPage"), menu: { label: "Fleet", order: 32 } },
];
