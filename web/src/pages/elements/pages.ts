import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/point", load: () => import("./PointPage") },
  { path: "/section", load: () => import("./SectionPage") },
];
