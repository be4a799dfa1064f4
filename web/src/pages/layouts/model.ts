import type { Schemas } from "../../api/client";

export type Layout = Schemas["Layout"];
export type Track = Layout["tracks"][number];
export type LayoutCheck = Schemas["LayoutCheck"];
export type Derived = LayoutCheck["derived"];
export type Report = LayoutCheck["report"];
export type Finding = NonNullable<Report["findings"]>[number];
export type Direction = "forward" | "backward";

/** The bands of cant deficiency, by their lower end. */
export const BANDS = {
  100: "100 to 129 mm",
  130: "130 to 149 mm",
  150: "150 to 269 mm",
  270: "270 mm and more",
};

export const km = (value: number) => value.toFixed(3);

export const formatPlace = (place: { track: string; km: number }) => `${place.track}, km ${km(place.km)}`;
