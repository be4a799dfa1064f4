import { expect, test } from "vitest";
import { urlOf, visit } from "../testing/browser";
import { links } from "./links";
import { navigate, setQuery, timeQueryOf, urlWith } from "./location";

test("changing one name keeps the rest of the query, lists included", () => {
  visit("/search?dataset=a&dataset=b&q=old");
  expect(urlWith({ q: "new" })).toBe("/search?dataset=a&dataset=b&q=new");
});

test("an empty value removes its name from the URL", () => {
  visit("/search?q=x&cursor=9&sort=name");
  expect(urlWith({ q: "", cursor: null })).toBe("/search?sort=name");
});

test("a change of query adds a step to the history unless it replaces one", () => {
  setQuery({ q: "a" });
  setQuery({ q: "ab" }, { replace: true });
  expect(history.pushState).toHaveBeenCalledExactlyOnceWith(null, "", "/?q=a");
  expect(history.replaceState).toHaveBeenCalledExactlyOnceWith(null, "", "/?q=ab");
});

test("only a move to another page scrolls to the top", () => {
  navigate("/?tab=legs");
  expect(scrollTo).not.toHaveBeenCalled();
  navigate("/search");
  expect(scrollTo).toHaveBeenCalledWith(0, 0);
});

test("an empty time axis counts as not given", () => {
  expect(timeQueryOf(urlOf("/?on=2024-03-05&known_at="))).toEqual({ on: "2024-03-05" });
});

test("an ID with slashes and padding survives a link", () => {
  expect(urlOf(links.point("DE  A/1.")).searchParams.get("id")).toBe("DE  A/1.");
});

test("a link to a section names it and keeps the day", () => {
  const section = { line: "L1", start: "A", end: "B", length_km: 3 };
  expect(links.section(section, { on: "2024-03-05" })).toBe("/section?line=L1&start=A&end=B&on=2024-03-05");
});

test("the link to sign in leads back to the present view", () => {
  visit("/inbox?tab=fleet");
  expect(links.signIn()).toBe("/sign-in?return_to=%2Finbox%3Ftab%3Dfleet");
});
