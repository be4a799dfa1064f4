/** Bar charts. Each bar has its number beside it, so the drawing only repeats what is said. */

import type { VNode } from "preact";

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
  return <ExpandableList look="share-bars" first={6} items={items} />;
}

/** Shows the first items, and the rest on request. */
export function ExpandableList({ look, first, items }: { look: string; first: number; items: VNode[] }) {
  return (
    <div>
      <ul class={look}>{items.slice(0, first)}</ul>
      {items.length > first && (
        <details class="folded">
          <summary class="muted">{items.length - first} more</summary>
          <ul class={look}>{items.slice(first)}</ul>
        </details>
      )}
    </div>
  );
}
