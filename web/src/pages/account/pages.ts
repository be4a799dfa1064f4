import type { PageDefinition } from "../../app/pages";

export const pages: PageDefinition[] = [
  { path: "/sign-in", load: () => import("./SignIn") },
  { path: "/request-access", load: () => import("./RequestAccess") },
  { path: "/verify-email", load: () => import("./VerifyEmail") },
  { path: "/reset-password", load: () => import("./ResetPassword") },
  { path: "/account", load: () => import("./Account"), roles: "signed-in" },
];
