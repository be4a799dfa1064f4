/** The frame in which a diagram scrolls and zooms, with its key. */

import { Minus, Plus } from "lucide-preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Drawing, type DrawingProps } from "./Drawing";
import { linesOf } from "./geometry";
import { Key } from "./symbols";

const [SMALLEST, READABLE, LARGEST_FITTED, LARGEST, STEP] = [0.05, 0.75, 1.25, 3, 1.3];
const KEYS: Record<string, number> = { "+": STEP, "=": STEP, "-": 1 / STEP };

function symbolsOf({
  diagram: { marks = [], moves = [], elements = [] },
  passage,
}: Omit<DrawingProps, "scale">) {
  return new Set([
    ...marks.map(({ kind }) => kind),
    ...elements.map(({ use }) => (use === "running_track" ? "track" : use)),
    ...moves.flatMap(({ line, navigability }) =>
      line.length ? [navigability === "Both" ? "move" : "one_way"] : [],
    ),
    passage?.runs.length ? "route" : "",
    passage?.reversals.length ? "reversal" : "",
  ]);
}

export function Viewport(props: Omit<DrawingProps, "scale">) {
  const { width = 1, height = 1 } = props.diagram;
  const frame = useRef<HTMLElement>(null);
  const [scale, setScale] = useState(1);
  // The place in the diagram that stays in the middle of the frame.
  const centre = useRef<readonly [number, number]>([width / 2, height / 2]);
  const fitting = () => Math.min(((frame.current?.clientWidth ?? width) - 1) / width, LARGEST_FITTED);

  function scrollToCentre() {
    const [box, [x, y]] = [frame.current, centre.current];
    box?.scrollTo(x * scale - box.clientWidth / 2, y * scale - box.clientHeight / 2);
  }
  function zoomTo(wanted: number) {
    const box = frame.current;
    if (box)
      centre.current = [
        (box.scrollLeft + Math.min(box.clientWidth, width * scale) / 2) / scale,
        (box.scrollTop + box.clientHeight / 2) / scale,
      ];
    setScale(Math.min(Math.max(wanted, SMALLEST), LARGEST));
  }

  const shown = linesOf(props.diagram, props.picked).flat();
  const line = shown.length ? shown : (props.passage?.runs.flat() ?? []);
  const focus = (!shown.length && props.passage?.reversals[0]) || line[Math.floor(line.length / 2)];
  useLayoutEffect(() => setScale(Math.max(fitting(), READABLE)), [width]);
  useLayoutEffect(scrollToCentre, [scale]);
  useLayoutEffect(() => {
    if (!focus) return;
    centre.current = focus;
    scrollToCentre();
  }, [String(focus)]);

  return (
    <>
      <section
        ref={frame}
        class="diagram-frame"
        aria-label="Drawing. Arrow keys scroll it; plus and minus zoom."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it must scroll by keyboard
        tabIndex={0}
        onKeyDown={({ key, ctrlKey, metaKey }) =>
          KEYS[key] && !ctrlKey && !metaKey && zoomTo(scale * KEYS[key])
        }
      >
        <Drawing {...props} scale={scale} />
      </section>
      <div class="diagram-foot">
        <Key shown={symbolsOf(props)} />
        <div class="row">
          <small class="muted">Not to scale</small>
          <button
            type="button"
            class="button small"
            aria-label="Zoom out"
            onClick={() => zoomTo(scale / STEP)}
          >
            <Minus size={14} aria-hidden />
          </button>
          <button
            type="button"
            class="button small"
            aria-label="Zoom in"
            onClick={() => zoomTo(scale * STEP)}
          >
            <Plus size={14} aria-hidden />
          </button>
          <button type="button" class="button small" onClick={() => zoomTo(fitting())}>
            Fit
          </button>
        </div>
      </div>
    </>
  );
}
