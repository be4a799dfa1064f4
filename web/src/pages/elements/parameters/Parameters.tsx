import { useEffect, useState } from "preact/hooks";
import { setQuery, timeQueryOf, urlWith, useUrl } from "../../../app/location";
import { mayWrite, useMe } from "../../../app/session";
import { EditValue } from "../../../changes/EditValue";
import type { Catalogue } from "../../../search/catalogue";
import { Empty } from "../../../ui/states";
import { BLOCKS, type LabelledPart, partKey } from "../parts";
import { DisplayOptions, optionsOf } from "./DisplayOptions";
import { linkedPart, linkedPlace, type Place } from "./editorLink";
import { ParameterTable } from "./ParameterTable";
import { PartList } from "./PartList";
import { type Display, rowsOf } from "./rows";

const MAX_SIDE_BY_SIDE = 4;
/** The limit for a section's tracks. It is higher, because readers come to compare them. */
const MAX_SECTION_TRACKS = 8;

interface Props {
  dataset: string;
  parts: LabelledPart[];
  /** The element's last valid day. */
  lastDay?: string | null;
  catalogue: Catalogue;
  onPublished: () => void;
}

const anchorOf = (title: string) => `block-${title.toLowerCase().replaceAll(" ", "-")}`;

function blocksOf(parts: LabelledPart[], display: Display) {
  return Object.entries(BLOCKS).flatMap(([title, kinds]) => {
    const members = parts.filter(({ kind }) => kinds.includes(kind));
    const listed = members
      .map((part) => ({ part, rows: rowsOf([part], display) }))
      .filter(({ rows }) => rows.length);
    const most = members[0]?.kind === "section_track" ? MAX_SECTION_TRACKS : MAX_SIDE_BY_SIDE;
    const counted = members[0]?.id ? `${title} (${members.length})` : title;
    return listed.length ? [{ title, counted, members, listed, sideBySide: members.length <= most }] : [];
  });
}

export function Parameters({ dataset, parts, lastDay, catalogue, onPublished }: Props) {
  const url = useUrl();
  const { on, known_at } = timeQueryOf(url);
  const [edited, setEdited] = useState<Place>();
  const isWriter = mayWrite(useMe(), dataset);
  // What the register knew earlier is a record, and an edit starts from what it says now.
  const editable = isWriter && !known_at;
  const display: Display = { catalogue, dataset, ...optionsOf(url) };
  if (editable) display.edit = (part, number, entry) => setEdited({ part, number, entry });
  const blocks = blocksOf(parts, display);
  useEffect(() => {
    const wanted = linkedPart(url, parts);
    const block = blocks.find(({ members }) => wanted && members.includes(wanted));
    if (!block) return;
    const card = document.getElementById(anchorOf(block.title));
    (card?.querySelector("[aria-expanded=true]") ?? card)?.scrollIntoView();
  }, []);
  const asked = editable && url.searchParams.get("edit");
  const linked = asked ? linkedPlace(url, parts, catalogue) : undefined;
  const open = edited ?? linked;
  function close() {
    setEdited(undefined);
    if (!asked) return;
    const part = linked?.part.id ? partKey(linked.part.kind, linked.part.id) : null;
    setQuery({ edit: null, value: null, within: null, part }, { replace: true });
  }
  return (
    <>
      {isWriter && known_at && (
        <p class="notice">
          <span>This is what the register knew earlier, so it cannot be edited.</span>
          <a href={urlWith({ known_at: null })}>Show what it says now</a>
        </p>
      )}
      {asked && !linked && (
        <p class="notice warn">The value that this link is about is not here on the chosen day.</p>
      )}
      <DisplayOptions display={display} />
      {blocks.length > 2 && (
        <nav class="row" aria-label="On this page">
          {blocks.map(({ title, counted }) => (
            <a key={title} class="button small" href={`#${anchorOf(title)}`}>
              {counted}
            </a>
          ))}
        </nav>
      )}
      {blocks.map(({ title, counted, members, listed, sideBySide }) => (
        <section key={title} id={anchorOf(title)} class="card stack element-block">
          <h2>{counted}</h2>
          {sideBySide ? (
            <ParameterTable label={title} parts={members} rows={rowsOf(members, display)} display={display} />
          ) : (
            <PartList listed={listed} display={display} />
          )}
        </section>
      ))}
      {!blocks.length && (
        <Empty title="No parameter matches.">Try fewer words, or show more kinds of entry.</Empty>
      )}
      {open && (
        <EditValue
          {...open}
          dataset={dataset}
          catalogue={catalogue}
          viewpoint={{ on, lastDay }}
          onClose={close}
          onPublished={onPublished}
        />
      )}
    </>
  );
}
