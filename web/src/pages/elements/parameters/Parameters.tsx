import { useEffect, useState } from "preact/hooks";
import { timeQueryOf, useUrl } from "../../../app/location";
import { mayWrite, useMe } from "../../../app/session";
import { EditValue, type EditValueProps } from "../../../changes/EditValue";
import type { Catalogue } from "../../../search/catalogue";
import { Empty } from "../../../ui/states";
import { BLOCKS, type LabelledPart, partKey } from "../parts";
import { DisplayOptions, optionsOf } from "./DisplayOptions";
import { ParameterTable } from "./ParameterTable";
import { PartList } from "./PartList";
import { type Display, rowsOf } from "./rows";

const MAX_SIDE_BY_SIDE = 4;
/** The limit for a section's tracks. It is higher, because readers come to compare them. */
const MAX_SECTION_TRACKS = 8;

interface Props {
  dataset: string;
  parts: LabelledPart[];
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

export function Parameters({ dataset, parts, catalogue, onPublished }: Props) {
  const url = useUrl();
  const [edited, setEdited] =
    useState<Pick<EditValueProps, "target" | "parameter" | "element" | "current">>();
  // What the register knew earlier is a record, and an edit starts from what it says now.
  const editable = mayWrite(useMe(), dataset) && !timeQueryOf(url).known_at;
  const display: Display = { catalogue, dataset, ...optionsOf(url) };
  if (editable) {
    // A station track may hold a parameter that the law gives only to a section's track.
    display.edit = ({ target, kind }, parameter, current) =>
      setEdited({ target, parameter, element: catalogue.get(parameter)?.element ?? kind, current });
  }
  const blocks = blocksOf(parts, display);
  useEffect(() => {
    const wanted = url.searchParams.get("part");
    const block = blocks.find(({ members }) => members.some(({ kind, id }) => partKey(kind, id) === wanted));
    if (!block) return;
    const card = document.getElementById(anchorOf(block.title));
    (card?.querySelector("[aria-expanded=true]") ?? card)?.scrollIntoView();
  }, []);
  return (
    <>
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
      {edited && (
        <EditValue
          {...edited}
          dataset={dataset}
          onClose={() => setEdited(undefined)}
          onPublished={onPublished}
        />
      )}
    </>
  );
}
