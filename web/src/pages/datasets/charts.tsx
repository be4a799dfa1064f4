/** Figures and bars. Each bar has its number beside it, so the drawing only repeats what is said. */

const SHOWN_AT_FIRST = 6;

export function Figures({ figures }: { figures: Record<string, string> }) {
  return (
    <dl class="figures">
      {Object.entries(figures).map(([name, figure]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Bar({ share, look = "" }: { share: number; look?: string }) {
  return (
    <svg class={`share-bar ${look}`} aria-hidden="true">
      <rect width={`${share && Math.max(share * 100, 0.8)}%`} height="100%" rx="3" />
    </svg>
  );
}

export function Bars({ bars }: { bars: { label: string; value: number; text: string; look?: string }[] }) {
  const greatest = Math.max(...bars.map(({ value }) => value)) || 1;
  if (!bars.length) return <p class="muted">Nothing to measure on this day.</p>;
  const items = bars.map(({ label, value, text, look }, index) => (
    <li key={index}>
      <span>{label}</span>
      <span class="numeric muted">{text}</span>
      <Bar share={value / greatest} look={look} />
    </li>
  ));
  return (
    <>
      <ul class="share-bars">{items.slice(0, SHOWN_AT_FIRST)}</ul>
      {items.length > SHOWN_AT_FIRST && (
        <details>
          <summary class="muted">{items.length - SHOWN_AT_FIRST} more</summary>
          <ul class="share-bars">{items.slice(SHOWN_AT_FIRST)}</ul>
        </details>
      )}
    </>
  );
}
