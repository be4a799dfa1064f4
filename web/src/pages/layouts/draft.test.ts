import { expect, test } from "vitest";
import { readLayout } from "./draft";

const read = (content: BlobPart) => readLayout(new File([content], "layout.json"));

test("a number is taken as a name where a name is expected, and nowhere else", async () => {
  expect(await read('{"tracks": [{"id": 1, "length_m": 500}]}')).toEqual({
    tracks: [{ id: "1", length_m: 500 }],
  });
});

test("a byte order mark decides the encoding", async () => {
  const text = '\uFEFF{"name": "Plzeň"}';
  const little = [...text].flatMap((letter) => [letter.charCodeAt(0) & 255, letter.charCodeAt(0) >> 8]);
  const big = little.map((_, index) => little[index ^ 1] ?? 0);
  for (const content of [text, new Uint8Array(little), new Uint8Array(big)]) {
    expect(await read(content)).toEqual({ name: "Plzeň" });
  }
});
