import { expect, test } from "vitest";
import { fetchMock, respondWith, sentRequests } from "../testing/browser";
import { api, body, Problem, setCsrfToken, withQuery } from "./client";

test("a query leaves out empty values but keeps zero and false", () => {
  expect(withQuery("/p", { a: "", b: null, c: undefined, d: [], e: 0, f: false })).toBe("/p?e=0&f=false");
});

test("a path with nothing to ask has no question mark", () => {
  expect(withQuery("/p", { a: "" })).toBe("/p");
});

test("a list repeats its name, and values are escaped", () => {
  expect(withQuery("/p", { via: ["A&B", "C/D"] })).toBe("/p?via=A%26B&via=C%2FD");
});

test("a refusal is thrown with its status, kind and explanation", async () => {
  respondWith(Response.json({ type: "urn:rinf:problem:stale", detail: "Load it again." }, { status: 409 }));
  const call = body(api.GET("/api/v1/datasets"));
  await expect(call).rejects.toBeInstanceOf(Problem);
  await expect(call).rejects.toMatchObject({ status: 409, kind: "stale", message: "Load it again." });
});

test("a failure that is not JSON is explained by its status", async () => {
  respondWith(new Response("<h1>Bad gateway</h1>", { status: 502 }));
  await expect(api.GET("/api/v1/datasets")).rejects.toThrow("The register answered with status 502.");
});

test("a network failure says that the register cannot be reached", async () => {
  fetchMock.mockRejectedValue(new TypeError("Failed to fetch"));
  await expect(api.GET("/api/v1/datasets")).rejects.toThrow("The register cannot be reached.");
});

test("requests carry the CSRF token only while there is one", async () => {
  respondWith({}, {});
  for (const token of ["secret", null]) {
    setCsrfToken(token);
    await api.GET("/api/v1/datasets");
  }
  expect(sentRequests().map(({ headers }) => headers.get("X-CSRF-Token"))).toEqual(["secret", null]);
});
