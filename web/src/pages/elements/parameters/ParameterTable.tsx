import { FileText, Pencil, Plus } from "lucide-preact";
import { links } from "../../../app/links";
import { timeQueryOf, urlWith, useUrl } from "../../../app/location";
import { formatValidity } from "../../../ui/format";
import type { LabelledPart } from "../parts";
import { Announced } from "./Announced";
import { announcedIn, type Display, type Entry, formatEntry, groupRows, type Row, stateOf } from "./rows";

interface Props {
  label: string;
  parts: LabelledPart[];
  rows: Row[];
  display: Display;
}

const MAX_OPEN_LINKS = 4;

const differ = ({ cells }: Row) =>
  new Set(cells.map((cell) => cell.map(formatEntry).sort().join("|"))).size > 1;

/** Parts side by side, with their parameters under the headings of the law. */
export function ParameterTable({ label, parts, rows, display }: Props) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table must scroll by keyboard
    <div class="table parameters" data-parts={parts.length} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            <th scope="col">Parameter</th>
            {parts.map((part, index) => (
              <th key={index} scope="col">
                <strong>{part.label}</strong> {part.place}
                <small>{formatValidity(part)}</small>
                {display.edit && (
                  <button
                    type="button"
                    class="button quiet small add-entry"
                    aria-label={`Add a value${part.id ? ` to ${part.label}` : ""}`}
                    onClick={() => display.edit?.(part)}
                  >
                    <Plus size={13} aria-hidden /> Add a value
                  </button>
                )}
              </th>
            ))}
          </tr>
        </thead>
        {groupRows(rows).map(([group, members]) => (
          <tbody key={group}>
            <tr class="parameter-group">
              <th scope="rowgroup" colSpan={parts.length + 1}>
                {group}
              </th>
            </tr>
            {members.map((row) => (
              <tr key={row.key}>
                <th scope="row">
                  <span lang={row.language}>{row.name}</span> <small>{row.number}</small>{" "}
                  {differ(row) && <span class="badge info">Differs</span>}
                </th>
                {parts.map((part, index) => (
                  <td key={index}>
                    {row.cells[index]?.map((entry, place, { length }) => (
                      <Value
                        key={place}
                        place={length > 1 ? place + 1 : undefined}
                        entry={entry}
                        row={row}
                        part={part}
                        display={display}
                      />
                    ))}
                    {!row.cells[index]?.length && <span class="muted">–</span>}
                    <Announced differences={announcedIn(part, row)} />
                    <AddEntry row={row} part={part} entries={row.cells[index] ?? []} display={display} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        ))}
      </table>
    </div>
  );
}

/** The button under a list that adds to it. */
function AddEntry(props: { row: Row; part: LabelledPart; entries: (Entry | null)[]; display: Display }) {
  const { row, part, entries, display } = props;
  const isList = display.catalogue.get(row.key)?.repeats && entries.some((each) => stateOf(each) === "value");
  if (!display.edit || !isList) return null;
  return (
    <button
      type="button"
      class="button quiet small add-entry"
      aria-label={`Add to ${row.name}${part.id ? ` of ${part.label}` : ""}`}
      onClick={() => display.edit?.(part, row.key)}
    >
      <Plus size={13} aria-hidden /> Add
    </button>
  );
}

function asSubmitted({ id, applicability, value, attributes }: Entry): string {
  const given = Object.entries({ IsApplicable: applicability, Value: value, ...attributes });
  return [id, ...given.filter(([, text]) => text !== null).map(([name, text]) => `${name}="${text}"`)].join(
    " ",
  );
}

function NamedElements({ named, dataset }: { named: NonNullable<Entry["links"]>; dataset?: string }) {
  const when = timeQueryOf(useUrl());
  // An IRI may name an element of another dataset. Any other ID is local.
  const anchors = named.map(({ kind, id, short_id }) => (
    <a
      key={id}
      class="named-element"
      href={links.topology(kind, id, { dataset: id === short_id ? dataset : undefined, ...when })}
    >
      Open {short_id}
    </a>
  ));
  if (named.length <= MAX_OPEN_LINKS) return <>{anchors}</>;
  return (
    <details>
      <summary class="muted">{named.length} linear elements</summary>
      {anchors}
    </details>
  );
}

function Value({
  place,
  entry,
  row,
  part,
  display,
}: {
  /** Its number, if the cell has several. */
  place?: number;
  entry: Entry | null;
  row: Row;
  part: LabelledPart;
  display: Display;
}) {
  const { number } = row;
  const tied = entry?.set && (display.submitted || row.cells.some((cell) => cell.length > 1));
  return (
    <div class="parameter-value">
      <div>
        {entry?.documents ? (
          <a href={urlWith({ tab: "documents" })}>
            <FileText size={13} aria-hidden /> {formatEntry(entry)}
          </a>
        ) : (
          <span data-state={stateOf(entry)}>{formatEntry(entry)}</span>
        )}{" "}
        {tied && <small>set {entry.set}</small>} {entry?.subset && <small>from subset {entry.subset}</small>}
        <NamedElements named={entry?.links ?? []} dataset={display.dataset} />
        {entry && display.submitted && <code>{asSubmitted(entry)}</code>}
      </div>
      {display.edit && number && (
        <button
          type="button"
          class="button quiet small"
          aria-label={`Edit ${row.name}${part.id ? ` of ${part.label}` : ""}${place ? `, entry ${place}` : ""}`}
          onClick={() => display.edit?.(part, number, entry ?? undefined)}
        >
          <Pencil size={13} aria-hidden />
        </button>
      )}
    </div>
  );
}
