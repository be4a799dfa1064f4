/** Client-side navigation. The URL holds the state of every view, and internal links need no reload. */

import { type Query, withQuery } from "../api/client";
import { Store, useStore } from "./store";

const NOT_A_PAGE = /^\/(api\/|assets\/|sparql|ogc|[^/]*\.[^/]*$)/;

const currentUrl = new Store(new URL(location.href));

export function useUrl(): URL {
  return useStore(currentUrl);
}

export function navigate(to: string, { replace = false } = {}): void {
  const samePage = new URL(to, location.href).pathname === location.pathname;
  history[replace ? "replaceState" : "pushState"](null, "", to);
  currentUrl.set(new URL(location.href));
  if (!samePage) scrollTo(0, 0);
}

/** The present URL with some of its query changed. An empty value removes the name. */
export function urlWith(changes: Query): string {
  const present = new URLSearchParams(location.search);
  const kept = Object.fromEntries([...present.keys()].map((name) => [name, present.getAll(name)]));
  return withQuery(location.pathname, { ...kept, ...changes });
}

export function setQuery(changes: Query, options?: { replace?: boolean }): void {
  navigate(urlWith(changes), options);
}

export interface TimeQuery {
  on?: string;
  known_at?: string;
}

/** Reads the two time axes: the day of validity (`on`) and the time of publication (`known_at`). */
export function timeQueryOf({ searchParams }: URL): TimeQuery {
  return { on: searchParams.get("on") || undefined, known_at: searchParams.get("known_at") || undefined };
}

addEventListener("popstate", () => currentUrl.set(new URL(location.href)));
addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!(link instanceof HTMLAnchorElement) || event.defaultPrevented) return;
  if (event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  const leaves = link.origin !== location.origin || NOT_A_PAGE.test(link.pathname);
  if (leaves || link.target || link.download || link.getAttribute("href")?.startsWith("#")) return;
  event.preventDefault();
  navigate(link.href);
});
