import { expect, test } from "vitest";
import { respondWith } from "../../testing/browser";
import { runQuery } from "./sparql";

const run = () => runQuery("…", new AbortController().signal);

test("the answer to SELECT is a table", async () => {
  const rows = [{ name: { type: "literal", value: "Bern" } }];
  respondWith({ head: { vars: ["name"] }, results: { bindings: rows } });
  expect(await run()).toEqual({ kind: "table", variables: ["name"], rows });
});

test("the answer to ASK is a boolean, also when it is false", async () => {
  respondWith({ head: {}, boolean: false });
  expect(await run()).toEqual({ kind: "boolean", value: false });
});

test("an answer in Turtle is a graph", async () => {
  respondWith(new Response("<a> <b> <c> .", { headers: { "Content-Type": "text/turtle; charset=utf-8" } }));
  expect(await run()).toEqual({ kind: "graph", turtle: "<a> <b> <c> ." });
});

test("an answer keeps the endpoint's notice", async () => {
  const headers = { "Content-Type": "text/turtle", "RINF-Notice": "The register has no graph <urn:x>." };
  respondWith(new Response("", { headers }));
  expect((await run()).notice).toBe("The register has no graph <urn:x>.");
});

test("a refused query fails with the endpoint's explanation", async () => {
  respondWith(Response.json({ detail: "Line 1: expected SELECT." }, { status: 400 }));
  await expect(run()).rejects.toThrow("Line 1: expected SELECT.");
});
