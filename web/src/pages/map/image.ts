/** The map with its legend beside it, as one picture to save or print. */

import type { MapLibre } from "../../map/BaseMap";
import { formatDate, formatTime } from "../../ui/format";
import { amountOf, classesAt, isDashed } from "./panel/MapLegend";
import type { Legend } from "./view";

const [COLUMN, MARGIN, ROW] = [320, 20, 22];

function drawLegend(pen: CanvasRenderingContext2D, legend: Legend, notes: string[]): void {
  const write = (text: string, x: number, y: number, room: number) => pen.fillText(text, x, y, room);
  pen.fillStyle = "#14202e";
  pen.font = '600 17px "Inter Variable"';
  write(legend.title ?? "", MARGIN, 36, COLUMN - 2 * MARGIN);
  pen.font = '13px "Inter Variable"';
  pen.lineWidth = 5;
  legend.classes.forEach((own, index) => {
    const y = 68 + index * ROW;
    pen.strokeStyle = own.colour;
    pen.setLineDash(isDashed(legend, own) ? [6, 3] : []);
    pen.stroke(new Path2D(`M${MARGIN} ${y - 4}h24`));
    write(own.label, MARGIN + 34, y, 170);
    const amount = amountOf(legend, own);
    write(amount, COLUMN - MARGIN - pen.measureText(amount).width, y, 80);
  });
  pen.fillStyle = "#556377";
  notes.forEach((note, index) => {
    write(note, MARGIN, 84 + (legend.classes.length + index) * ROW, COLUMN - 2 * MARGIN);
  });
}

export function renderImage(map: MapLibre, whole: Legend): HTMLCanvasElement {
  const legend = { ...whole, classes: classesAt(whole, map.getZoom()) };
  const known = legend.publications.findLast(({ dataset, version }) =>
    legend.datasets.some((each) => each.name === dataset && each.version === version),
  );
  const notes = [
    `Valid on ${formatDate(legend.on)}`,
    ...(known ? [`As published on ${formatTime(known.published_at)}`] : []),
    "RINF register. Outline: Natural Earth",
  ];
  const [source, scale] = [map.getCanvas(), map.getPixelRatio()];
  const canvas = document.createElement("canvas");
  canvas.width = source.width + COLUMN * scale;
  canvas.height = Math.max(source.height, (90 + (legend.classes.length + notes.length) * ROW) * scale);
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("This browser cannot draw the picture.");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  // WebGL keeps a frame only until the browser has shown it.
  map.redraw();
  pen.drawImage(source, COLUMN * scale, 0);
  pen.scale(scale, scale);
  drawLegend(pen, legend, notes);
  return canvas;
}
