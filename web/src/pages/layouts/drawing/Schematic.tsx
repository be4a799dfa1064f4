import { ZoomIn, ZoomOut } from "lucide-preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { setQuery, useUrl } from "../../../app/location";
import { Card } from "../../../ui/Page";
import { BANDS, type Derived, type Finding, type Layout } from "../model";
import { Axis } from "./Axis";
import { arrange, type PositionedChain } from "./geometry/arrangement";
import { Scale } from "./geometry/scale";
import { Plan } from "./Plan";
import { SpeedProfile } from "./SpeedProfile";
import { SymbolLegend } from "./symbols";
import "./drawing.css";

const ZOOMS = { least: -2, most: 4 };

export function Schematic({
  layout,
  derived,
  findings,
}: {
  layout: Layout;
  derived: Derived;
  findings: Finding[];
}) {
  const query = useUrl().searchParams;
  const zoom = Math.max(ZOOMS.least, Math.min(ZOOMS.most, Number(query.get("zoom")) || 0));
  const toScale = query.has("to_scale");
  const chosen = Number(query.get("finding"));
  const frame = useRef<HTMLElement>(null);
  const [room, setRoom] = useState(0);
  const arrangement = useMemo(() => arrange(layout), [layout]);
  const scale = useMemo(
    () =>
      new Scale(layout, arrangement, {
        toScale,
        width: (natural) => Math.max(room, natural * 1.5 ** zoom, 200),
      }),
    [arrangement, toScale, zoom, room],
  );
  const chain =
    arrangement.members.get(query.get("track") ?? "")?.[0] ?? (arrangement.chains[0] as PositionedChain);
  useEffect(() => setRoom(frame.current?.clientWidth ?? 0), []);
  useEffect(() => {
    frame.current?.querySelector("[data-chosen]")?.scrollIntoView({ block: "center", inline: "center" });
  }, [chosen, scale]);
  const set = (changes: Parameters<typeof setQuery>[0]) => setQuery(changes, { replace: true });
  const actions = (
    <>
      <select
        aria-label="Tracks of the kilometres and speeds"
        value={chain.members[0]?.track.id}
        onChange={(event) => set({ track: event.currentTarget.value })}
      >
        {arrangement.chains.map(({ members }) => {
          const [first, last] = [members[0]?.track.id, members.at(-1)?.track.id];
          return (
            <option key={first} value={first}>
              Speeds of {first === last ? first : `${first} to ${last}`}
            </option>
          );
        })}
      </select>
      <button
        type="button"
        class="button"
        aria-pressed={toScale}
        onClick={() => set({ to_scale: toScale ? null : 1 })}
      >
        To scale
      </button>
      <button
        type="button"
        class="button"
        aria-label="Zoom out"
        disabled={zoom <= ZOOMS.least}
        onClick={() => set({ zoom: zoom - 1 || null })}
      >
        <ZoomOut size={16} aria-hidden />
      </button>
      <button
        type="button"
        class="button"
        aria-label="Zoom in"
        disabled={zoom >= ZOOMS.most}
        onClick={() => set({ zoom: zoom + 1 || null })}
      >
        <ZoomIn size={16} aria-hidden />
      </button>
    </>
  );
  return (
    <Card title="Schematic" actions={actions}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a long line must scroll by keyboard */}
      <section ref={frame} class="plan-frame" aria-label="Schematic of the line" tabIndex={0}>
        <div>
          <Plan layout={layout} scale={scale} derived={derived} findings={findings} chosen={chosen} />
          <Axis layout={layout} scale={scale} chain={chain} />
          {[1, -1].map((heading) => (
            <SpeedProfile key={heading} scale={scale} chain={chain} derived={derived} heading={heading} />
          ))}
        </div>
      </section>
      <ul class="plan-key" aria-label="Key of the speeds">
        {[
          ...Object.entries(BANDS).map(([band, name]) => [`band-${band}`, name]),
          ["axle-load", "By axle load"],
        ].map(([look, name]) => (
          <li key={look}>
            <svg class="plan" width="28" height="12" aria-hidden="true">
              <path class={`speed ${look}`} d="M2 6h24" />
            </svg>
            {name}
          </li>
        ))}
      </ul>
      <SymbolLegend />
    </Card>
  );
}
