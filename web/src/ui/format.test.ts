import { expect, test } from "vitest";
import {
  countryName,
  formatBytes,
  formatDate,
  formatKm,
  formatNumber,
  formatTime,
  formatValidity,
  humanise,
  pluralise,
} from "./format";

test("numbers are grouped in thousands and rounded", () => {
  expect(formatNumber(1234567.6)).toBe("1,234,568");
  expect(formatNumber(1.256, 2)).toBe("1.26");
});

test("an unknown length is a dash, and zero is a length", () => {
  expect([null, undefined, 0, 12.34].map((km) => formatKm(km))).toEqual(["–", "–", "0 km", "12.3 km"]);
});

test("a date is the same day in every time zone", () => {
  expect(formatDate("2024-03-05")).toBe("5 Mar 2024");
});

test.for(["05.03.2024", "2024-13-01", "2024-02-30", "2024-03", "soon"])(
  "the date %s is shown as written",
  (text) => {
    expect(formatDate(text)).toBe(text);
  },
);

test("an instant is shown in the reader's time zone", () => {
  expect(formatTime("2024-03-05T02:30:00Z")).toMatch(/^4 Mar 2024\D+21:30$/);
});

test("a period names the ends that it has", () => {
  const [valid_from, valid_until] = ["2024-01-01", "2024-12-31"];
  expect(formatValidity({ valid_from, valid_until })).toBe("1 Jan 2024 – 31 Dec 2024");
  expect(formatValidity({ valid_from, valid_until: null })).toBe("From 1 Jan 2024");
  expect(formatValidity({ valid_from: null, valid_until })).toBe("Until 31 Dec 2024");
  expect(formatValidity({ valid_from: null, valid_until: null })).toBe("");
});

test("an identifier becomes a label, with AC and DC in capitals", () => {
  expect(humanise("railway_undertaking")).toBe("Railway undertaking");
  expect(humanise("max-current_dc")).toBe("Max current DC");
  expect(humanise("track_access")).toBe("Track access");
});

test("a small file is never 0 kB, and a large one is in MB", () => {
  expect([1, 1001, 1_000_000, 25_460_000].map(formatBytes)).toEqual(["1 kB", "2 kB", "1 MB", "25.5 MB"]);
});

test("only one of a thing is singular", () => {
  expect([0, 1, 2000].map((amount) => pluralise(amount, "row"))).toEqual(["0 rows", "1 row", "2,000 rows"]);
});

test("a country is named, unless its code is private or malformed", () => {
  expect(["DE", "XA", "D1"].map(countryName)).toEqual(["Germany", "XA", "D1"]);
});
