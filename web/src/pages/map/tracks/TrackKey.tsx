/** The part of the legend that explains the track-level network at the present zoom. */

import { TRACK_ZOOM } from "../../../map/style";
import { INSTALLATION_ZOOM } from "./layers";
import { BANDS, BARE_TRACK, SYMBOLS, UNCOLOURED } from "./symbols";

const line = (colour: string, width: number, opacity = 1) => (
  <path d="M-12 0h24" stroke={colour} stroke-width={width} opacity={opacity} />
);

const TRACKS = [
  ["Siding (thinner, in its colour)", line(UNCOLOURED, 2)],
  ["Track that the theme does not cover", line(UNCOLOURED, 4)],
  ["Linear element with no track on it", line(BARE_TRACK, 1.3)],
] as const;
const INSTALLATIONS = [
  ...Object.values(SYMBOLS).map(({ label, path, fill }) => [label, <path d={path} fill={fill} />] as const),
  ...Object.values(BANDS).map(({ label, colour }) => [label, line(colour, 11, 0.55)] as const),
];

export function TrackKey({ zoom }: { zoom: number }) {
  const entries = [
    ...(zoom >= TRACK_ZOOM ? TRACKS : []),
    ...(zoom >= INSTALLATION_ZOOM ? INSTALLATIONS : []),
  ];
  return (
    <>
      {entries.length > 0 && (
        <ul aria-label="Track level">
          {entries.map(([label, shape], index) => (
            <li key={index}>
              <svg width="24" height="18" viewBox="-12 -9 24 18" aria-hidden="true">
                {shape}
              </svg>
              <span>{label}</span>
            </li>
          ))}
        </ul>
      )}
      {zoom < INSTALLATION_ZOOM && (
        <p>
          <small class="muted">Zoom in for {zoom < TRACK_ZOOM && "tracks, "}switches and signals.</small>
        </p>
      )}
    </>
  );
}
