import type { Schemas } from "../../../api/client";
import { formatNumber } from "../../../ui/format";
import { Card } from "../../../ui/Page";

type Note = Schemas["DraftNote"];

const HEADINGS = { assumed: "Assumed", to_fill_in: "Still to fill in", not_taken: "Not taken" };

/** What starting a layout assumed, left open or did not take. */
export function Notes({ notes }: { notes: Note[] }) {
  return (
    <Card title="Before you rely on this draft">
      {Object.entries(HEADINGS).map(([kind, heading]) => {
        const own = notes.filter((note) => note.kind === kind);
        return (
          own.length > 0 && (
            <details key={kind} class="draft-notes" open={kind === "assumed"}>
              <summary>{`${heading} (${own.length})`}</summary>
              <ul>
                {own.map((note) => (
                  <li key={note.message}>
                    <Message text={note.message} />
                    <Objects {...note} />
                  </li>
                ))}
              </ul>
            </details>
          )
        );
      })}
    </Card>
  );
}

/** A message names the fields of a layout between backticks. */
function Message({ text }: { text: string }) {
  return text.split("`").map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece));
}

function Objects({ objects, count }: Note) {
  const more = count > objects.length ? `; and ${formatNumber(count - objects.length)} more` : "";
  return count > 0 && <small class="muted">{objects.join("; ") + more}</small>;
}
