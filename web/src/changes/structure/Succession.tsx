/** What became of a point or section that was split, joined or renamed, or where it came from. */

import { useEffect } from "preact/hooks";
import { Problem, type Schemas } from "../../api/client";
import { links } from "../../app/links";
import { navigate, timeQueryOf, useUrl } from "../../app/location";

type Succession = Schemas["SuccessionView"];
type Context = Parameters<typeof links.point>[1];

/** The succession that a failed look-up names. */
export const successionOf = (error: unknown) =>
  error instanceof Problem ? (error.body.succession as Succession | undefined) : undefined;

function linkTo({ id, line, start, end }: Schemas["ElementName"], context: Context) {
  return id
    ? links.point(id, context)
    : links.section({ line: line ?? "", start: start ?? "", end: end ?? "" }, context);
}

export function SuccessionNotice({ succession }: { succession: Succession }) {
  const url = useUrl();
  const { successors, predecessors, effective_from, in_words } = succession;
  const { on, known_at } = timeQueryOf(url);
  const dataset = url.searchParams.get("dataset") ?? undefined;
  const day = effective_from && (!on || on < effective_from) ? effective_from : on;
  return (
    <nav class="notice" aria-label="Predecessors and successors">
      <span>
        {in_words.charAt(0).toUpperCase()}
        {in_words.slice(1)}.
      </span>
      {successors.map((each) => (
        <a key={each.element} class="button small" href={linkTo(each, { dataset, on: day, known_at })}>
          Open {each.element}
        </a>
      ))}
      {predecessors.map((each) => (
        <a
          key={each.element}
          class="button small"
          href={`${linkTo(each, { dataset, known_at })}&tab=timeline`}
        >
          Timeline of {each.element}
        </a>
      ))}
    </nav>
  );
}

/** Leads from the address of a renamed element to its new one. Its own timeline stays where it is. */
export function useRenamedAddress(error: unknown) {
  const url = useUrl();
  const succession = successionOf(error);
  const isGone = error instanceof Problem && error.kind === "unknown-element";
  const isRenamed = isGone && succession?.how === "renamed" && succession.successors.length === 1;
  const next = isRenamed && url.searchParams.get("tab") !== "timeline" ? succession.successors[0] : undefined;
  useEffect(() => {
    if (!next) return;
    const query = new URLSearchParams(url.search);
    for (const name of ["id", "line", "start", "end"] as const) if (next[name]) query.set(name, next[name]);
    navigate(`${url.pathname}?${query}`, { replace: true });
  }, [next]);
}
