import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  {
    path: "/admin",
    load: () => import("./Administration"),
    roles: ["administrator"],
    menu: { label: "Administration", order: 80 },
  },
];
