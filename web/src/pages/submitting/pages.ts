import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  {
    path: "/submit",
    load: () => import("./SubmitPage"),
    roles: ["infrastructure_manager", "national_registration_entity"],
    menu: { label: "Submit", order: 50 },
  },
  { path: "/submissions/:id", load: () => import("./SubmissionPage") },
];
