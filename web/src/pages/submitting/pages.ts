import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  {
    path: "/submit",
    load: () => import("./SubmitPage"),
    roles: ["infrastructure_manager", "national_registration_entity"],
    menu: { label: "Submit", order: 50 },
  },
  { path: "/submissions/:id", load: () => import("./SubmissionPage") },
];
