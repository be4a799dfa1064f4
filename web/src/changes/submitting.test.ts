import { expect, test } from "vitest";
import { respondWith, sentRequests } from "../testing/browser";
import { waitForDecision } from "./submitting";

test("a submission is long-polled until it is decided", async () => {
  respondWith({ status: "received" }, { status: "received" }, { status: "rejected" });
  expect(await waitForDecision("s1")).toEqual({ status: "rejected" });
  const asked = "https://register.example/api/v1/submissions/s1?wait=5";
  expect(sentRequests().map(({ url }) => url)).toEqual([asked, asked, asked]);
});

const heldUp = { status: "received", held_up: { detail: "CZ is held up." } };

test("a dialog stops waiting for a dataset that is held up, and says why", async () => {
  respondWith(heldUp);
  await expect(waitForDecision("s1")).rejects.toThrow("CZ is held up.");
});

test("a page learns of a holdup and of its end, and gets the decision", async () => {
  respondWith(heldUp, { status: "published" });
  const news: unknown[] = [];
  const decision = await waitForDecision("s1", undefined, (each) => news.push(each?.detail));
  expect([decision.status, news]).toEqual(["published", ["CZ is held up.", undefined]]);
});
