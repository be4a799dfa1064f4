/** Each folder under pages/ lists its own pages in `pages.ts`, and each page is loaded when it is opened. */

import type { ComponentType } from "preact";
import type { Me } from "./session";

export interface PageProps {
  /** The values of the `:names` in the path. */
  path: Record<string, string>;
  url: URL;
}

export interface PageDefinition {
  path: string;
  load: () => Promise<{ default: ComponentType<PageProps> }>;
  /** Absent for a public page. */
  roles?: readonly Me["role"][] | "signed-in";
  /** Its place in the main navigation, if it has one. */
  menu?: { label: string; order: number };
}

const folders = import.meta.glob<PageDefinition[]>("../pages/*/pages.ts", { eager: true, import: "pages" });

export const pages = Object.values(folders).flat();

export function matchPage(pathname: string): { page: PageDefinition; path: PageProps["path"] } | undefined {
  for (const page of pages) {
    const found = new RegExp(`^${page.path.replace(/:(\w+)/g, "(?<$1>[\\w.-]+)")}/?$`).exec(pathname);
    if (found) return { page, path: { ...found.groups } };
  }
}

export function mayOpen({ roles }: PageDefinition, me: Me | null | undefined): boolean {
  return (
    !roles || (!!me && (roles === "signed-in" || me.role === "administrator" || roles.includes(me.role)))
  );
}
