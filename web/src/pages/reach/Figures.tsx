/** The figures of an area check. Each links to its sections. */

import type { Query, Schemas } from "../../api/client";
import { setQuery, urlWith } from "../../app/location";
import { formatKm, formatNumber, pluralise } from "../../ui/format";
import { Card } from "../../ui/Page";
import { Empty } from "../../ui/states";
import { Table } from "../../ui/Table";
import { humaniseField, VERDICTS, VerdictBadge } from "../route/verdicts";
import { AREA_VERDICTS, type AreaCheck, closedBy, NO_FILTERS } from "./view";

const listing = (filters: Query) => urlWith({ ...NO_FILTERS, system: null, tab: "sections", ...filters });

export function Totals({ check }: { check: AreaCheck }) {
  const total = Object.values(check.length_km).reduce((sum, km) => sum + km, 0);
  return (
    <Card title={`${formatKm(total)} checked`}>
      <ul class="reach-rows" aria-label="Kilometres by verdict">
        {AREA_VERDICTS.map((verdict) => {
          const km = check.length_km[verdict] ?? 0;
          const share = (100 * km) / (total || 1);
          return (
            <li key={verdict}>
              <a href={listing({ verdict })}>{VERDICTS[verdict].label}</a>
              <span>{formatKm(km)}</span>
              <i style={{ width: `${share}%`, background: VERDICTS[verdict].colour }} />
            </li>
          );
        })}
      </ul>
      <p class="muted">Each section is checked as a route of its own, with a stop at both ends.</p>
      {check.remarks.map((remark) => (
        <p key={remark} class="notice warn">
          {remark.replace(/ Ask again with on=.*$/, "")}
        </p>
      ))}
    </Card>
  );
}

const extent = ({ length_km, points }: Schemas["Reachable"]) =>
  `${formatKm(length_km)}, ${pluralise(points, "point")}`;

export function Reach({ check: { reach } }: { check: AreaCheck }) {
  if (!reach) return null;
  return (
    <Card title={`Reachable from ${reach.depot.name ?? reach.depot.id}`}>
      <ul class="reach-rows" aria-label="What is reachable">
        <li>
          <a href={listing({ reachable: "not_incompatible" })}>On nothing incompatible</a>
          <span>{extent(reach.not_incompatible)}</span>
        </li>
        <li>
          <a href={listing({ reachable: "established" })}>On nothing unknown either</a>
          <span>{extent(reach.established)}</span>
        </li>
      </ul>
    </Card>
  );
}

export function Systems({ check, chosen }: { check: AreaCheck; chosen?: Schemas["SystemGain"] }) {
  if (!check.systems.length) return null;
  const useful = check.systems.filter(
    (each) => each.opened_km || each.more_reachable?.points || each === chosen,
  );
  return (
    <Card title="With one more system">
      {useful.map((each) => (
        <button
          key={each.name}
          type="button"
          class="button reach-system"
          aria-pressed={each === chosen}
          onClick={() => setQuery({ system: each === chosen ? null : each.name, cursor: null })}
        >
          <strong>{each.name}</strong>
          <span>
            Opens {formatKm(each.opened_km)}
            {each.more_reachable && `. Newly reachable: ${extent(each.more_reachable)}`}
          </span>
        </button>
      ))}
      <p class="muted">
        {useful.length
          ? "What a system opens is no longer incompatible. Whether it is compatible depends on the new equipment."
          : "No single further system would open a section."}
      </p>
    </Card>
  );
}

export function Causes({ check }: { check: AreaCheck }) {
  if (!check.causes.length) return <Empty title="No section is restricted, unknown or incompatible" />;
  return (
    <Table
      label="Kilometres by cause"
      rows={check.causes}
      columns={[
        { title: "Outcome", cell: (each) => <VerdictBadge verdict={each.outcome} /> },
        {
          title: "Check",
          cell: ({ row, name, outcome }) => (
            <a href={listing({ row, outcome })}>
              {row}. {name}
            </a>
          ),
        },
        { title: "km", numeric: true, cell: (each) => formatNumber(each.length_km, 1) },
        { title: "km by this alone", numeric: true, cell: (each) => formatNumber(each.sole_length_km, 1) },
        { title: "Can be closed by", cell: (each) => closedBy(each.open_to) },
        { title: "Missing", cell: (each) => each.missing.map(humaniseField).join(", ") },
      ]}
    />
  );
}
