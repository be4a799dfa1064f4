import { expect, test } from "vitest";
import { respondWith, sentRequests } from "../testing/browser";
import { waitForDecision } from "./submitting";

test("a submission is long-polled until it is decided", async () => {
  respondWith({ status: "received" }, { status: "received" }, { status: "rejected" });
  expect(await waitForDecision("s1")).toEqual({ status: "rejected" });
  const asked = "https://register.example/api/v1/submissions/s1?wait=25";
  expect(sentRequests().map(({ url }) => url)).toEqual([asked, asked, asked]);
});
