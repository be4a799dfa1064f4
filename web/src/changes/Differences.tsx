/** What changed from what to what, element by element. */

import { Fragment } from "preact";
import type { Schemas } from "../api/client";
import { links } from "../app/links";
import { isTopologyKind } from "../search/topology";
import { formatDate, formatNumber, humanise } from "../ui/format";
import "./changes.css";

type Element = Schemas["ChangedElement"];
type Difference = Schemas["DifferenceView"];

export const DIFFERENCE_KINDS: Record<Schemas["DifferenceKind"], { label: string; look: string }> = {
  added: { label: "Added", look: "good" },
  withdrawn: { label: "Withdrawn", look: "bad" },
  values: { label: "Changed", look: "info" },
  validity: { label: "Validity only", look: "" },
  notation: { label: "Notation only", look: "" },
};

const SHOWN_AT_FIRST = 6;

/** Lists changed elements. With `dataset`, each links to its page; leave it out if nothing was published. */
export function Differences({ elements, dataset }: { elements: readonly Element[]; dataset?: string }) {
  return (
    <ul class="differences">
      {elements.map((element, index) => {
        const href = dataset && elementLink(element, dataset);
        const byId = element.element.charAt(0).toUpperCase() + element.element.slice(1);
        const name = element.title ?? byId;
        return (
          <li key={index}>
            <div class="row">
              <ChangeBadge element={element} />
              <strong>{href ? <a href={href}>{name}</a> : name}</strong>
              {element.title && <small class="muted">{byId}</small>}
            </div>
            <DifferenceList
              of={element.element}
              differences={element.differences.filter((one) => !isRedundant(one, element))}
            />
          </li>
        );
      })}
    </ul>
  );
}

/** An element that comes or goes by a split, a join or a renaming is not shown as added or withdrawn. */
export function ChangeBadge({ element: { change, succession } }: { element: Element }) {
  const { label, look } = succession
    ? { label: humanise(succession.how), look: "info" }
    : DIFFERENCE_KINDS[change];
  return <span class={`badge ${look}`}>{label}</span>;
}

const isFormal = ({ kind }: Difference) => kind === "validity" || kind === "notation";

/** The differences within one element, as in an entry of a timeline. The sentences leave out its name, `of`. */
export function DifferenceList({ differences, of }: { differences: readonly Difference[]; of?: string }) {
  // A new release renews the dates of every part, which would bury what really changed.
  const weighty = differences.filter((each) => !isFormal(each));
  const lines = [...weighty, ...differences.filter(isFormal)].map((difference, index) => (
    <Line key={index} difference={difference} of={of} />
  ));
  const shown = Math.min(weighty.length || lines.length, SHOWN_AT_FIRST);
  const rest = lines.slice(shown);
  return (
    <>
      {lines.slice(0, shown)}
      {rest.length > 0 && (
        <details>
          <summary class="muted">
            {formatNumber(rest.length)} more{weighty.length <= shown && ", of validity or notation only"}
          </summary>
          {rest}
        </details>
      )}
    </>
  );
}

function withoutName(sentence: string, element: string): string {
  const [opening, rest] = [sentence.slice(0, element.length + 2), sentence.slice(element.length + 2)];
  if (opening.toLowerCase() !== `${element}: `.toLowerCase()) return sentence.replace(`, ${element}:`, ":");
  return rest.charAt(0).toUpperCase() + rest.slice(1);
}

function Line({ difference, of }: { difference: Difference; of?: string }) {
  const { kind, path, name, parameter, before, after, days } = difference;
  // The words for a course or a long reference leave out detail, and may be the same before and after.
  if (kind !== "values" || !parameter || formatValues(before) === formatValues(after)) {
    return <p class="difference">{of ? withoutName(difference.in_words, of) : difference.in_words}</p>;
  }
  const parts = path.map((part) => `${humanise(part.kind.replace(/^(section|point)_/, ""))} ${part.id}`);
  return (
    <p class="difference">
      <span>{[...parts, name ?? parameter].join(" · ")}</span>
      <span>
        {before.length > 1 || after.length > 1 ? (
          <ListChange difference={difference} />
        ) : (
          <>
            <del>{formatValues(before)}</del> → <ins>{formatValues(after)}</ins>
          </>
        )}{" "}
        <small class="muted">{formatPeriod(days)}</small>
      </span>
    </p>
  );
}

/** Both states of a list. Only the entries that go or come are marked, and those far from them are left out. */
function ListChange({ difference }: { difference: Difference }) {
  const { before, after, changed_before = [], changed_after = [] } = difference;
  // An alert that an earlier release stored does not say which entries changed.
  const isMarked = changed_before.length + changed_after.length > 0;
  const hasSets = new Set([...before, ...after].map(({ set }) => set)).size > 1;
  const near = new Set([...changed_before, ...changed_after].flatMap((at) => [at - 1, at, at + 1]));
  const isShown = (number: number) => !isMarked || before.length <= SHOWN_AT_FIRST || near.has(number);
  function list(values: Schemas["StatedValue"][], changed: Set<number>, Mark: "del" | "ins") {
    if (!values.length) return <Mark>{formatValues([])}</Mark>;
    return values.map((value, index) => {
      const separator = index ? "; " : "";
      if (!isShown(index + 1)) return index === 0 || isShown(index) ? `${separator}…` : null;
      const text = formatValues([value]) + (hasSets && value.set ? ` (Set ${value.set})` : "");
      const title = `Entry ${index + 1} of ${values.length}`;
      return (
        <Fragment key={index}>
          {separator}
          {!isMarked || changed.has(index + 1) ? <Mark title={title}>{text}</Mark> : text}
        </Fragment>
      );
    });
  }
  return (
    <>
      {list(before, new Set(changed_before), "del")} → {list(after, new Set(changed_after), "ins")}
    </>
  );
}

function isRedundant({ kind, path, days }: Difference, element: Element): boolean {
  const whole = !path.length && (kind === "added" || kind === "withdrawn") && kind === element.change;
  return whole && !element.succession && (element.differences.length === 1 || !formatPeriod(days));
}

export function formatValues(values: Schemas["StatedValue"][]): string {
  return values.map((one) => one.in_words ?? one.value ?? one.applicability).join("; ") || "not given";
}

export function formatPeriod({ valid_from, valid_until }: Schemas["Days"]): string {
  return [valid_from && `from ${formatDate(valid_from)}`, valid_until && `until ${formatDate(valid_until)}`]
    .filter(Boolean)
    .join(" ");
}

function elementLink({ kind, change, id, line, start, end }: Element, dataset: string): string | undefined {
  if (change === "withdrawn") return undefined;
  if (kind === "operational_point" && id) return links.point(id, { dataset });
  if (isTopologyKind(kind) && id) return links.topology(kind, id, { dataset });
  if (line && start && end) return links.section({ line, start, end }, { dataset });
}
