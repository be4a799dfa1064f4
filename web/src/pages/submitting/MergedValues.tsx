/** What a full file does to the partial updates that stand, and the choices about them. */

import { useId, useState } from "preact/hooks";
import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { mayWrite, useMe } from "../../app/session";
import { TableDownloads } from "../../changes/ChangeBrowser";
import { placeOf, valueColumns } from "../../changes/standing/columns";
import type { Submission } from "../../changes/submitting";
import { formatNumber, pluralise } from "../../ui/format";
import { ActionButton } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await } from "../../ui/states";
import { Table } from "../../ui/Table";
import { checkAgain } from "./resubmit";

type Merged = Schemas["MergedUpdateValue"];
/** For each id, whether the update stays. */
export type Choices = Record<string, boolean>;

const MAX_SHOWN = 2000;
const OUTCOMES = {
  undone: ["Undone", "warn"],
  kept: ["Kept", "good"],
  caught_up: ["Caught up", ""],
  overtaken: ["Overtaken by the file's dates", ""],
} as const;

const hasHappened = ({ status }: Submission) => status === "published" || status === "unchanged";

/** The warning beside the button that publishes. */
export function UndoneNotice({ submission }: { submission: Submission }) {
  const undone = submission.standing_updates?.undone;
  if (!undone) return null;
  return (
    <div class="notice warn">
      <span>
        This file {hasHappened(submission) ? "undid" : "would undo"} {pluralise(undone, "value")} of partial
        updates. See the list below.
      </span>
    </div>
  );
}

export function MergedValues(props: {
  submission: Submission;
  choices: Choices;
  setChoices: (choices: Choices) => void;
}) {
  const { submission, choices, setChoices } = props;
  const { id, dataset, status, options, standing_updates: counts } = submission;
  const [limit, setLimit] = useState(20);
  const loaded = useLoad(
    (signal) =>
      body(
        api.GET("/api/v1/submissions/{id}/standing-updates", {
          params: { path: { id }, query: { limit } },
          signal,
        }),
      ) as Promise<Schemas["Page_MergedUpdateValue_"]>,
    [id, limit],
  );
  const mayChoose = mayWrite(useMe(), dataset) && (status === "checked" || status === "rejected");
  const columns = valueColumns<Merged>(dataset, "The file says");
  columns.push({
    title: hasHappened(submission) ? "Outcome" : "Would be",
    cell: (value) => <Outcome value={value} />,
  });
  if (mayChoose) {
    const choose = (chosen: Choices) => setChoices({ ...choices, ...chosen });
    columns.push({
      title: "Actions",
      cell: (value) => <Choice value={value} chosen={choices[value.id]} onChoose={choose} />,
    });
  }
  function checkChoices() {
    const all: Choices = {
      ...Object.fromEntries((options.keep ?? []).map((each) => [each, true])),
      ...Object.fromEntries((options.take_file ?? []).map((each) => [each, false])),
      ...choices,
    };
    const ids = (keep: boolean) => Object.keys(all).filter((each) => all[each] === keep);
    return checkAgain(submission, { keep: ids(true), take_file: ids(false) });
  }
  const anew = (keep_updates: boolean) => checkAgain(submission, { keep_updates, keep: [], take_file: [] });
  return (
    <Card
      title="Partial updates"
      actions={<TableDownloads path={`/api/v1/submissions/${id}/standing-updates`} of="partial updates" />}
    >
      <Await loaded={loaded}>
        {({ items, total }) => (
          <>
            <Table label="Values of partial updates" columns={columns} rows={items} stacks />
            <div class="row">
              {total > items.length && limit < MAX_SHOWN && (
                <button type="button" class="button" onClick={() => setLimit(limit * 10)}>
                  Show more of the {formatNumber(total)} values
                </button>
              )}
              {mayChoose && Object.keys(choices).length > 0 && (
                <ActionButton look="primary" act={checkChoices}>
                  Check again with these choices
                </ActionButton>
              )}
              {mayChoose && !!counts?.undone && !options.keep_updates && (
                <ActionButton act={() => anew(true)}>Keep the updates and check again</ActionButton>
              )}
              {mayChoose && (!!counts?.kept || (status === "rejected" && !!counts?.undone)) && (
                <ActionButton act={() => anew(false)}>Take the whole file and check again</ActionButton>
              )}
            </div>
            {Object.keys(choices).length > 0 && (
              <p class="muted" role="status">
                Your choices count only once the file has been checked again.
              </p>
            )}
          </>
        )}
      </Await>
    </Card>
  );
}

function Outcome({ value: { outcome, conflict } }: { value: Merged }) {
  const [label, look] = OUTCOMES[outcome];
  return (
    <div class="standing-text">
      <span class={`badge ${look}`}>{label}</span>
      {conflict && <p class="muted">Conflict: {conflict}</p>}
    </div>
  );
}

/** Values that are settled together share an id, and so show the same choice. */
function Choice(props: { value: Merged; chosen?: boolean; onChoose: (choice: Choices) => void }) {
  const { value, chosen, onChoose } = props;
  const name = useId();
  if (value.outcome !== "kept" && value.outcome !== "undone") return null;
  // A file that undoes a value may still need the choice, if the dataset refuses it otherwise.
  const shown = chosen ?? (value.outcome === "kept" || undefined);
  return (
    <div class="standing-choice" role="radiogroup" aria-label={placeOf(value)}>
      {[true, false].map((keep) => (
        <label key={keep}>
          <input
            type="radio"
            name={name}
            checked={shown === keep}
            onChange={() => onChoose({ [value.id]: keep })}
          />{" "}
          {keep ? "Keep the update" : "Take the file"}
        </label>
      ))}
    </div>
  );
}
