import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/layouts", load: () => import("./LayoutsPage"), menu: { label: "ETCS", order: 42 } },
  { path: "/layouts/example", load: () => import("./DraftPage") },
  { path: "/layouts/start", load: () => import("./starting/StartPage") },
  { path: "/layouts/draft", load: () => import("./DraftPage") },
  { path: "/layouts/:dataset/:layout", load: () => import("./LayoutPage") },
];
