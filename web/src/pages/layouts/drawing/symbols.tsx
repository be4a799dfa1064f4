/** The symbols of the plan, for a train that runs to the right. The key shows the same ones. */

export const SYMBOLS = {
  main: (
    <>
      <path class="ink" d="M0 8v12M0 14h8" />
      <circle class="lamp" cx="12.5" cy="14" r="4.5" />
    </>
  ),
  block: (
    <>
      <path class="ink" d="M0 8v12M0 14h8" />
      <circle class="hollow" cx="12.5" cy="14" r="4.5" />
    </>
  ),
  distant: (
    <>
      <path class="ink" d="M0 8v12M0 14h8" />
      <path class="yellow" d="M8 9l9 5-9 5z" />
    </>
  ),
  shunting: (
    <>
      <path class="ink" d="M0 9v10M0 14h6" />
      <path class="blue" d="M6 10.5h7v7h-7z" />
    </>
  ),
  authority: <path class="ink" d="M0 4v16h7M0 12h5" />,
  marker: (
    <>
      <path class="blue" d="M-14 8h12v12h-12z" />
      <path class="arrow" d="M-8 9.5l4.5 5h-3v4h-3v-4h-3z" />
    </>
  ),
  board: (
    <>
      <path class="hollow" d="M-14 8h12v12h-12z" />
      <path class="ink" d="M-10 11v6h4.5" />
    </>
  ),
  traction: <path class="blue" d="M0 9l5 5-5 5-5-5z" />,
  balise: <path class="yellow" d="M-4.5 4h9l-4.5-9z" />,
  crossing: <path class="road" d="M-4-15v30M4-15v30" />,
  buffer: <path class="ink heavy" d="M-4-7h4v14h-4" />,
  derailer: <path class="ink heavy" d="M-4 0l8-9" />,
  detection: <path class="ink" d="M0-5v10" />,
  switch: <circle class="solid" r="3.5" />,
  border: <path class="border" d="M0-24v76" />,
  danger: <path class="danger" d="M-4-4l8 8m0-8l-8 8" />,
  announcement: <path class="announcement" d="M-4 4v9l8-4.5z" />,
};

export type SymbolName = keyof typeof SYMBOLS;

const LEGEND: [SymbolName, string][] = [
  ["main", "Main signal"],
  ["block", "Block signal"],
  ["distant", "Distant signal"],
  ["shunting", "Shunting signal"],
  ["marker", "Stop or location marker"],
  ["board", "Level board"],
  ["traction", "Traction sign"],
  ["balise", "Balise group"],
  ["crossing", "Level crossing"],
  ["derailer", "Derailer"],
  ["danger", "Danger point"],
  ["announcement", "Announcement point"],
];
const ON_THE_TRACK: SymbolName[] = ["balise", "crossing", "derailer", "danger"];

export function SymbolLegend() {
  return (
    <ul class="plan-key" aria-label="Key">
      {LEGEND.map(([name, label]) => (
        <li key={name}>
          <svg
            class="plan"
            width="34"
            height="18"
            viewBox={`-16 ${ON_THE_TRACK.includes(name) ? -9 : 4} 34 18`}
            aria-hidden="true"
          >
            {SYMBOLS[name]}
          </svg>
          {label}
        </li>
      ))}
      {["platform", "tunnel", "bridge"].map((name) => (
        <li key={name}>
          <svg class="plan" width="28" height="12" aria-hidden="true">
            <path class={name} d="M2 6h24" />
          </svg>
          <span class="capital">{name}</span>
        </li>
      ))}
    </ul>
  );
}
