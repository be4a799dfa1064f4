import { expect, test } from "vitest";
import type { MapLibre } from "../../map/BaseMap";
import { urlOf } from "../../testing/browser";
import { areaOf, cameraOf, formatArea, formatCamera, selectionOf } from "./view";

test("a point is selected before a section", () => {
  expect(selectionOf(urlOf("/?point=P&start=A&end=B&in=DE"))).toEqual({ id: "P", dataset: "DE" });
});

test("a section needs both ends, but no line", () => {
  expect(selectionOf(urlOf("/?start=A&end=B"))).toEqual({ line: "", start: "A", end: "B" });
  expect(selectionOf(urlOf("/?line=7&start=A"))).toBeUndefined();
});

test("an area is written to four decimals, and read in pairs", () => {
  expect(
    formatArea([
      [8.123456, 50],
      [-9, 51.5],
    ]),
  ).toBe("8.1235,50.0000,-9.0000,51.5000");
  expect(areaOf(urlOf("/?area=8,50,-9,51.5,10"))).toEqual([
    [8, 50],
    [-9, 51.5],
  ]);
});

test("an area with anything but numbers is no area", () => {
  expect(areaOf(urlOf("/?area=8,50,east,51"))).toEqual([]);
});

test("the camera is written as zoom, latitude and longitude, and read back longitude first", () => {
  const map = { getCenter: () => ({ lat: 50.1, lng: 8.6 }), getZoom: () => 7.256 } as MapLibre;
  expect(formatCamera(map)).toBe("7.26,50.10000,8.60000");
  expect(cameraOf(urlOf("/?at=7.26,50.1,8.6"))).toEqual({ zoom: 7.26, center: [8.6, 50.1] });
});

test.for(["/", "/?at=7", "/?at=7,95,8", "/?at=7,-90,8", "/?at=a,b,c"])("%s has no camera", (address) => {
  expect(cameraOf(urlOf(address))).toBeUndefined();
});
