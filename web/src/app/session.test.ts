import { expect, test } from "vitest";
import { partial } from "../testing/builders";
import { type Me, mayWrite, mustPropose } from "./session";

test("a manager may change only the datasets that were granted", () => {
  const me = partial<Me>({ role: "infrastructure_manager", datasets: ["DE-db"], country: "DE" });
  expect(["DE-db", "DE-other"].map((name) => mayWrite(me, name))).toEqual([true, false]);
});

test("a national registration entity may change every dataset of its country", () => {
  const me = partial<Me>({ role: "national_registration_entity", datasets: [], country: "DE" });
  const names = ["DE", "DE-db", "DE_x", "DE.y", "DEN", "FR-DE"];
  expect(names.filter((name) => mayWrite(me, name))).toEqual(["DE", "DE-db", "DE_x", "DE.y"]);
});

test("an administrator may change anything, and undertakings and visitors nothing", () => {
  expect(mayWrite(partial<Me>({ role: "administrator" }), "FR")).toBe(true);
  expect(mayWrite(partial<Me>({ role: "railway_undertaking", datasets: ["FR"] }), "FR")).toBe(false);
  expect(mayWrite(null, "FR")).toBe(false);
});

test("a limited user is offered only what the limit leaves", () => {
  const changes = ["update", "file", "restriction", "document", "decision"] as const;
  const offered = (...limits: NonNullable<Me["limits"]>) => {
    const me = partial<Me>({ role: "infrastructure_manager", datasets: ["DE"], limits });
    return [mustPropose(me), ...changes.filter((change) => mayWrite(me, "DE", change))];
  };
  expect(offered()).toEqual([false, ...changes]);
  expect(offered("propose_only")).toEqual([true, "update", "file"]);
  expect(offered("updates_only")).toEqual([false, "update", "restriction", "document"]);
  expect(offered("propose_only", "updates_only")).toEqual([true, "update"]);
});
