import { expect, test } from "vitest";
import { nameOfTrain, packTrain, unpackTrain } from "./packing";

test("a train comes back from an address as it was, without its empty fields", async () => {
  const train = await unpackTrain(
    await packTrain({ vehicles: [{ vehicle: { name: "Čmelák", mass_t: null } }] }),
  );
  expect(train).toEqual({ vehicles: [{ vehicle: { name: "Čmelák" } }] });
  expect(nameOfTrain(train)).toBe("Čmelák");
});

test("a link that is cut short says so", async () => {
  await expect(unpackTrain((await packTrain({ name: "A train" })).slice(0, -8))).rejects.toThrow("damaged");
});
