import type { ComponentChildren } from "preact";
import { nextCursor } from "../api/paging";
import { urlWith, useUrl } from "../app/location";
import { formatNumber } from "./format";

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  numeric?: boolean;
}

export function Table<Row>({
  label,
  columns,
  rows,
  stacks = false,
}: {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  /** On a phone, show each row as a block, since its texts are too long for columns. */
  stacks?: boolean;
}) {
  // On a phone, buttons in the last column would lie out of sight.
  const hasActions = columns.at(-1)?.title === "Actions";
  const look = hasActions ? "table stacks with-actions" : stacks ? "table stacks" : "table";
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table must scroll by keyboard
    <section class={look} aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ title, numeric }) => (
              <th key={title} scope="col" class={numeric ? "numeric" : undefined}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {columns.map(({ title, cell, numeric }) => (
                <td key={title} data-title={title} class={numeric ? "numeric" : undefined}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** Links to the first and next page. They set `cursor` in the URL, which the view passes on to the API. */
export function Pager({ page }: { page: { total: number; next?: string | null } }) {
  const paged = useUrl().searchParams.has("cursor");
  const cursor = nextCursor(page.next);
  if (!paged && !cursor) return null;
  return (
    <nav class="row pager" aria-label="Pages">
      <span class="muted">{formatNumber(page.total)} in all</span>
      {paged && (
        <a class="button small" href={urlWith({ cursor: null })}>
          First page
        </a>
      )}
      {cursor && (
        <a class="button small" href={urlWith({ cursor })}>
          Next page
        </a>
      )}
    </nav>
  );
}
