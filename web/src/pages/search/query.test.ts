import { expect, test } from "vitest";
import { urlOf, visit } from "../../testing/browser";
import { collectionOf, refine, searchOf, toggled } from "./query";

test("a search is of operational points unless the URL names another collection", () => {
  const named = ["tunnels", "", "trains", "constructor"].map((name) => collectionOf(urlOf(`/?in=${name}`)));
  expect(named).toEqual(["tunnels", "operational-points", "operational-points", "operational-points"]);
});

test("a search drops empty, repeated and foreign values of the URL", () => {
  const search = searchOf(urlOf("/?q=&country=DE&country=&country=FR&country=DE&line=7&on=2024-03-05&tab=x"));
  const lists = { dataset: [], manager: [], where: [], column: [] };
  expect(search).toEqual({ ...lists, country: ["DE", "FR"], line: "7", on: "2024-03-05" });
});

test("a refined search starts again at its first page", () => {
  visit("/search?q=hbf&cursor=50");
  refine({ country: ["DE"] });
  expect(location.search).toBe("?q=hbf&country=DE");
});

test("toggling adds a value that is absent and removes one that is present", () => {
  expect(toggled(["DE"], "FR")).toEqual(["DE", "FR"]);
  expect(toggled(["DE", "FR"], "DE")).toEqual(["FR"]);
});
