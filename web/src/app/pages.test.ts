import { expect, test } from "vitest";
import { partial } from "../testing/builders";
import { matchPage, mayOpen, type PageDefinition, pages } from "./pages";
import type { Me } from "./session";

const pageAt = (path: string) => matchPage(path)?.page as PageDefinition;
const as = (role: Me["role"]) => partial<Me>({ role });

test("the names in a path are read, with or without a last slash", () => {
  expect(matchPage("/layouts/de-db/north.v2")?.path).toEqual({ dataset: "de-db", layout: "north.v2" });
  expect(matchPage("/datasets/fr/")?.path).toEqual({ name: "fr" });
});

test.for(["/nowhere", "/datasets/fr/extra", "/x/search"])("%s is no page", (path) => {
  expect(matchPage(path)).toBeUndefined();
});

test("no page is hidden behind an earlier one", () => {
  for (const page of pages) expect(pageAt(page.path.replaceAll(":", "")).path).toBe(page.path);
});

test("a public page needs no account, and the inbox needs any", () => {
  expect(mayOpen(pageAt("/search"), null)).toBe(true);
  expect(mayOpen(pageAt("/inbox"), null)).toBe(false);
  expect(mayOpen(pageAt("/inbox"), as("railway_undertaking"))).toBe(true);
});

test("a page for some roles opens for those and for administrators", () => {
  expect(mayOpen(pageAt("/submit"), as("infrastructure_manager"))).toBe(true);
  expect(mayOpen(pageAt("/submit"), as("administrator"))).toBe(true);
  expect(mayOpen(pageAt("/submit"), as("railway_undertaking"))).toBe(false);
  expect(mayOpen(pageAt("/admin"), as("infrastructure_manager"))).toBe(false);
});
