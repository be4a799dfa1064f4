import type { PageRoute } from "../../app/pages";

export const routes: PageRoute[] = [
  { path: "/sign-in", load: () => import("./SignIn") },
  { path: "/request-access", load: () => import("./RequestAccess") },
  { path: "/reset-password", load: () => import("./ResetPassword") },
  { path: "/account", load: () => import("./Account"), roles: "signed-in" },
];
