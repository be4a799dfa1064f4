import { useMemo, useState } from "preact/hooks";
import { formatKm, formatNumber } from "../../ui/format";
import { Field } from "../../ui/forms";
import { VERDICTS } from "../route/verdicts";
import { type Cell, cellLink, cellsByRoute, type Outcome } from "./plan";

const ROUTES_AT_ONCE = 100;
const STEPS: Record<string, [number, number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
};

const lookOf = (verdict: string) => VERDICTS[verdict.replace("-", "_") as keyof typeof VERDICTS];

export function Matrix({ outcome }: { outcome: Outcome }) {
  const { check } = outcome;
  const [wanted, setWanted] = useState("");
  const [most, setMost] = useState(ROUTES_AT_ONCE);
  const [pointed, setPointed] = useState<Cell>();
  const rows = useMemo(
    () =>
      cellsByRoute(check)
        .map((cells, route) => ({ cells, route }))
        .filter(({ cells }) => !wanted || cells.some((cell) => cell?.verdict === wanted)),
    [check, wanted],
  );
  // Pointing at a cell must not draw thousands of others again.
  const table = useMemo(
    () => <Cells outcome={outcome} rows={rows.slice(0, most)} onPoint={setPointed} />,
    [outcome, rows, most],
  );
  return (
    <>
      <div class="row fleet-counts">
        <Field label="Show routes">
          <select value={wanted} onChange={(event) => setWanted(event.currentTarget.value)}>
            <option value="">All</option>
            {Object.keys(check.counts).map((verdict) => (
              <option key={verdict} value={verdict}>
                With a cell: {lookOf(verdict).label.toLowerCase()}
              </option>
            ))}
          </select>
        </Field>
        {Object.entries(check.counts).map(([verdict, count]) => (
          <span key={verdict} class={`badge ${lookOf(verdict).look}`}>
            {formatNumber(count)} {lookOf(verdict).label.toLowerCase()}
          </span>
        ))}
      </div>
      <p class="fleet-why">
        {pointed ? (
          <>
            <strong>
              {check.vehicles[pointed.vehicle]?.name} on {check.routes[pointed.route]?.name}
              {pointed.length_km != null && `, ${formatKm(pointed.length_km)}`}.
            </strong>{" "}
            {pointed.why}
          </>
        ) : (
          <span class="muted">
            Point at a cell to see why, and open it for the whole check. Arrow keys move.
          </span>
        )}
      </p>
      {table}
      {rows.length > most && (
        <button type="button" class="button" onClick={() => setMost(most + ROUTES_AT_ONCE)}>
          Show more ({formatNumber(rows.length - most)} routes left)
        </button>
      )}
      {check.vehicles.map(({ name, remarks }) =>
        remarks?.map((remark) => (
          <p key={name + remark} class="muted">
            {name}: {remark}
          </p>
        )),
      )}
    </>
  );
}

interface CellsProps {
  outcome: Outcome;
  rows: { route: number; cells: (Cell | undefined)[] }[];
  onPoint: (cell: Cell) => void;
}

function Cells({ outcome, rows, onPoint }: CellsProps) {
  const { vehicles, routes } = outcome.check;
  const first = rows.flatMap(({ cells }) => cells).find(Boolean);
  return (
    <section class="table fleet-matrix" aria-label="Verdicts">
      <table onKeyDown={moveFocus}>
        <thead>
          <tr>
            <th scope="col">Route</th>
            {vehicles.map(({ name }, index) => (
              <th key={index} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ route, cells }) => (
            <tr key={route}>
              <th scope="row">
                {routes[route]?.name}
                {routes[route]?.ends !== routes[route]?.name && (
                  <small class="muted">{routes[route]?.ends}</small>
                )}
              </th>
              {cells.map((cell, index) => (
                <td key={index}>
                  {cell ? (
                    <a
                      class={`badge ${lookOf(cell.verdict).look}`}
                      href={cellLink(outcome, cell)}
                      title={cell.why}
                      tabIndex={cell === first ? 0 : -1}
                      onFocus={() => onPoint(cell)}
                      onMouseEnter={() => onPoint(cell)}
                    >
                      {lookOf(cell.verdict).label}
                      {cell.assessed && ", assessed"}
                    </a>
                  ) : (
                    <span class="muted">Not checked</span>
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** The matrix is one stop of the tab key. The arrows move to the next cell that was checked. */
function moveFocus(event: KeyboardEvent) {
  const [step, from] = [STEPS[event.key], (event.target as Element).closest("td")];
  const rows = from?.closest("tbody")?.rows;
  if (!step || !from || !rows || event.altKey || event.metaKey) return;
  event.preventDefault();
  const start = (from.parentElement as HTMLTableRowElement).sectionRowIndex;
  for (let far = 1; ; far++) {
    const next = rows[start + far * step[0]]?.cells[from.cellIndex + far * step[1]];
    const link = next?.querySelector("a");
    if (!next || link) return link?.focus();
  }
}
