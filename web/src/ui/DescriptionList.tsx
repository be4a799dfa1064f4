import type { ComponentChildren } from "preact";

interface Props {
  entries: [term: string, value: ComponentChildren][];
  class?: string;
  termClass?: string;
}

export function DescriptionList({ entries, termClass, ...list }: Props) {
  return (
    <dl {...list}>
      {entries.map(([term, value]) => (
        <div key={term}>
          <dt class={termClass}>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A row of key figures. An absent one is left out. */
export function Figures({ figures }: { figures: Record<string, ComponentChildren> }) {
  return <DescriptionList class="figures" entries={Object.entries(figures).filter(([, value]) => value)} />;
}
