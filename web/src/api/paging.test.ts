import { expect, test } from "vitest";
import { respondWith, sentRequests } from "../testing/browser";
import { api } from "./client";
import { fetchAllPages } from "./paging";

test("a list is followed through its cursors to the last page", async () => {
  respondWith(
    { items: [1, 2], next: "/api/v1/datasets?limit=2&cursor=b" },
    { items: [3], next: "https://register.example/api/v1/datasets?cursor=c" },
    { items: [4], next: null },
  );
  const items = await fetchAllPages((query) => api.GET("/api/v1/datasets", { params: { query } }));
  expect(items).toEqual([1, 2, 3, 4]);
  expect(sentRequests().map(({ url }) => new URL(url).search)).toEqual(["", "?cursor=b", "?cursor=c"]);
});

test("a page that fails does not pass for the end of the list", async () => {
  respondWith({ items: [1], next: "/api/v1/datasets?cursor=b" }, new Response("", { status: 503 }));
  const all = fetchAllPages((query) => api.GET("/api/v1/datasets", { params: { query } }));
  await expect(all).rejects.toMatchObject({ status: 503 });
});
