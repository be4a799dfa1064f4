import type { ComponentChildren, Ref } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { withQuery } from "../api/client";
import { useUrl } from "../app/location";

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · RINF register`;
  }, [title]);
}

interface Props {
  title: string;
  /** A line above the title, such as the kind of thing. */
  kicker?: ComponentChildren;
  lead?: ComponentChildren;
  actions?: ComponentChildren;
  narrow?: boolean;
  children?: ComponentChildren;
}

export function Page({ title, kicker, lead, actions, narrow, children }: Props) {
  useTitle(title);
  return (
    <div class={narrow ? "page narrow stack" : "page stack"}>
      <div class="heading">
        <div>
          {kicker && <p class="kicker">{kicker}</p>}
          <h1>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

interface CardProps extends Pick<Partial<Props>, "title" | "actions" | "children"> {
  /** Lets the page put the focus on the card. */
  focusRef?: Ref<HTMLElement>;
}

export function Card({ title, actions, focusRef, children }: CardProps) {
  return (
    <section
      class="card stack"
      ref={focusRef}
      tabIndex={focusRef ? -1 : undefined}
      aria-label={focusRef ? title : undefined}
    >
      {(title || actions) && (
        <div class="heading">
          {title && <h2>{title}</h2>}
          {actions && <div class="row">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

/** Links that set `tab` in the URL. `keep` names the rest of the query that outlives a change of tab. */
export function Tabs({
  tabs,
  current,
  keep = [],
}: {
  tabs: Record<string, string>;
  current: string;
  keep?: string[];
}) {
  const url = useUrl();
  const kept = Object.fromEntries(keep.map((name) => [name, url.searchParams.getAll(name)]));
  const strip = useRef<HTMLElement>(null);
  // On a phone the strip is wider than the screen.
  useEffect(() => {
    const observer = new ResizeObserver(() => {
      const tab = strip.current?.querySelector("[aria-current]")?.getBoundingClientRect();
      if (tab) strip.current?.scrollBy({ left: tab.left + (tab.width - innerWidth) / 2 });
    });
    if (strip.current) observer.observe(strip.current);
    return () => observer.disconnect();
  }, [current]);
  return (
    <nav ref={strip} class="tabs" aria-label="Views">
      {Object.entries(tabs).map(([tab, label]) => (
        <a
          key={tab}
          href={withQuery(url.pathname, { ...kept, tab })}
          aria-current={tab === current ? "page" : undefined}
        >
          {label}
        </a>
      ))}
    </nav>
  );
}
