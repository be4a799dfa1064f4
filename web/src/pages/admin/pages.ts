import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  {
    path: "/admin",
    load: () => import("./Administration"),
    roles: ["administrator"],
    menu: { label: "Administration", order: 80 },
  },
  {
    path: "/audit",
    load: () => import("./audit/OrganisationTrail"),
    roles: ["infrastructure_manager", "national_registration_entity"],
  },
];
