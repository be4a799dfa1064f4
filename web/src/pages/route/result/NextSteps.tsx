import type { ComponentChildren, Ref } from "preact";
import { type Schemas, withQuery } from "../../../api/client";
import { Card } from "../../../ui/Page";
import type { RouteResult } from "../request";
import { type Check, formatStretch, humaniseField, humaniseFieldNames } from "../verdicts";
import { AskManagers } from "./AskManagers";
import { AssessButton } from "./assessments/AssessButton";

type OpenRow = Schemas["OpenRow"];

const SHOWN_PLACES = 2;
const SAVED_ID = /^[0-9a-f-]{36}$/i;

export function NextSteps({
  result,
  check,
  reload,
  focusRef,
}: {
  result: RouteResult;
  check: Check;
  reload: () => void;
  focusRef: Ref<HTMLElement>;
}) {
  const { blocking, conditions, open, remarks } = check.next_steps;
  const groups = [blocking, conditions, open.vehicle, open.manager, open.manual, remarks];
  if (!groups.some((group) => group.length)) return null;
  const vehicle = result.request.vehicle;
  const assess = (row: OpenRow) => <AssessButton result={result} row={row} reload={reload} />;
  return (
    <Card title="What to do" focusRef={focusRef}>
      {remarks.map((remark) => (
        <p key={remark} class="notice warn">
          {remark}
        </p>
      ))}
      <Instructions title="What blocks the train" items={blocking} />
      <Instructions title="Conditions to give the driver" items={conditions} />
      <OpenRows
        title="Open: complete your vehicle"
        rows={open.vehicle}
        rowAction={assess}
        missing={(field) =>
          typeof vehicle === "string" && SAVED_ID.test(vehicle) ? (
            <a href={withQuery("/inbox", { tab: "vehicles", vehicle, field })}>{humaniseField(field)}</a>
          ) : (
            humaniseField(field)
          )
        }
      />
      <OpenRows
        title="Open: ask the manager"
        rows={open.manager}
        action={<AskManagers result={result} />}
        rowAction={assess}
        missing={(number, row) => `${row.parameter_names?.[number] ?? "Parameter"} (${number})`}
      />
      <OpenRows
        title="Open: check by hand"
        rows={open.manual}
        rowAction={assess}
        missing={humaniseFieldNames}
      />
    </Card>
  );
}

function Instructions({ title, items }: { title: string; items: Schemas["Instruction"][] }) {
  if (!items.length) return null;
  return (
    <section class="route-steps" aria-label={title}>
      <h3>{title}</h3>
      <ul>
        {items.map(({ name, text, extents }) => (
          <li key={`${name} ${text}`}>
            <div>
              <strong>{name}.</strong> {humaniseFieldNames(text)}
              <Places extents={extents} />
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}

interface OpenRowsProps {
  title: string;
  rows: OpenRow[];
  missing: (name: string, row: OpenRow) => ComponentChildren;
  /** Acts on the whole group. */
  action?: ComponentChildren;
  rowAction?: (row: OpenRow) => ComponentChildren;
}

function OpenRows({ title, rows, missing, action, rowAction }: OpenRowsProps) {
  if (!rows.length) return null;
  return (
    <section class="route-steps" aria-label={title}>
      <div class="heading">
        <h3>{title}</h3>
        {action}
      </div>
      <ul>
        {rows.map((row) => (
          <li key={row.row}>
            <div>
              <strong>{row.name}.</strong>{" "}
              {row.missing.length
                ? row.missing.map((name, index) => (
                    <span key={name}>
                      {index > 0 && " · "}
                      {missing(name, row)}
                    </span>
                  ))
                : "The track-level network does not describe the whole way."}
              <Places extents={row.extents} />
            </div>
            {rowAction?.(row)}
          </li>
        ))}
      </ul>
    </section>
  );
}

function Places({ extents }: { extents: Schemas["Extent"][] }) {
  const texts = extents.map(formatStretch);
  if (texts.length <= SHOWN_PLACES) return <p class="muted">{texts.join("; ")}</p>;
  return (
    <details class="muted">
      <summary>
        {texts[0]}, and {texts.length - 1} more places
      </summary>
      {texts.slice(1).join("; ")}
    </details>
  );
}
