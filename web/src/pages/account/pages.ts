import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/sign-in", load: () => import("./SignIn") },
  { path: "/request-access", load: () => import("./RequestAccess") },
  { path: "/reset-password", load: () => import("./ResetPassword") },
  { path: "/account", load: () => import("./Account"), roles: "signed-in" },
];
