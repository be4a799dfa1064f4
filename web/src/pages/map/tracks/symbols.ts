/** The symbols of installations, for the map and for its legend. Each fits a square of 24 around the origin. */

import type { MapLibre } from "../../../map/BaseMap";

export const SYMBOLS = {
  switch: { label: "Switch", path: "M0-5L5 0L0 5L-5 0Z", fill: "#14202e" },
  signal: { label: "Signal, pointing the way of its trains", path: "M0-8L6 6L0 3L-6 6Z", fill: "#b0232c" },
  "signal-both": { label: "Signal for both ways", path: "M0-9L6-1H-6ZM0 9L6 1H-6Z", fill: "#b0232c" },
  "signal-unknown": {
    label: "Signal, direction not given",
    path: "M-5 0a5 5 0 0 0 10 0a5 5 0 0 0-10 0",
    fill: "#b0232c",
  },
  level_crossing: {
    label: "Level crossing",
    path: "M-7-4L-4-7L0-3L4-7L7-4L3 0L7 4L4 7L0 3L-4 7L-7 4L-3 0Z",
    fill: "#855000",
  },
  kilometre_post: { label: "Kilometre post", path: "M-2.5-5H2.5V5H-2.5Z", fill: "#556377" },
  bridge: { label: "Bridge, length not given", path: "M-7-4H7V5H4a4 4 0 0 0-8 0H-7Z", fill: "#556377" },
};

/** Installations with a length, drawn as bands. */
export const BANDS = {
  platform: { label: "Platform", colour: "#9db9e3" },
  bridge: { label: "Bridge", colour: "#b59f7b" },
  tunnel: { label: "Tunnel", colour: "#59626e" },
};

export const UNCOLOURED = "#7d8898";
export const BARE_TRACK = "#aab3bf";

export function addSymbols(map: MapLibre): void {
  for (const [name, { path, fill }] of Object.entries(SYMBOLS)) {
    const pen = new OffscreenCanvas(48, 48).getContext("2d");
    if (!pen || map.hasImage(name)) continue;
    pen.setTransform(2, 0, 0, 2, 24, 24);
    Object.assign(pen, { fillStyle: fill, strokeStyle: "#fff", lineWidth: 2.5, lineJoin: "round" });
    pen.stroke(new Path2D(path));
    pen.fill(new Path2D(path));
    map.addImage(name, pen.getImageData(0, 0, 48, 48), { pixelRatio: 2 });
  }
}
