/** The sections of an area check as a table, and the reasons of the one that is selected. */

import { X } from "lucide-preact";
import { useEffect, useRef } from "preact/hooks";
import { api, body, type Query, type Schemas, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { setQuery, urlWith } from "../../app/location";
import { DownloadButton } from "../../ui/downloads";
import { formatKm } from "../../ui/format";
import { Field } from "../../ui/forms";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { humaniseFieldNames, VERDICTS, VerdictBadge } from "../route/verdicts";
import {
  AREA_VERDICTS,
  type AreaQuery,
  closedBy,
  filtersOf,
  NO_SECTION,
  type Selected,
  selecting,
} from "./view";

type Section = Schemas["AreaSection"];

const PATH = "/api/v1/area-checks/sections";
const REACHABLE = { established: "On nothing unknown", not_incompatible: "On nothing incompatible" };
const FORMATS = { xlsx: "XLSX", csv: "CSV", geojson: "GeoJSON" };

const titleOf = (section: Section) => `${section.start_name} – ${section.end_name}`;
const filter = (changes: Query) => setQuery({ ...changes, cursor: null });

function deciding({ reasons, verdict }: Section): string {
  const names = [...new Set(reasons.filter((each) => each.outcome === verdict).map((each) => each.name))];
  return names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
}

export function Sections(props: { query: AreaQuery; system?: Schemas["SystemGain"]; url: URL }) {
  const filters = { ...filtersOf(props.url), system: props.system?.name };
  const query = { ...props.query, ...filters, cursor: props.url.searchParams.get("cursor") ?? undefined };
  const page = useLoad((signal) => body(api.GET(PATH, { params: { query }, signal })), query);
  const narrowing: [unknown, string, Query][] = [
    [filters.row, `Check ${filters.row} is ${filters.outcome ?? "a cause"}`, { row: null, outcome: null }],
    [
      filters.reachable,
      `Reachable: ${filters.reachable && REACHABLE[filters.reachable]}`,
      { reachable: null },
    ],
    [filters.system, `Opened by ${filters.system}`, { system: null }],
  ];
  return (
    <>
      <div class="row reach-filters">
        <Field label="Line or point">
          <input
            type="search"
            value={filters.q}
            onChange={(event) => filter({ q: event.currentTarget.value.trim() })}
          />
        </Field>
        <Field label="Verdict">
          <select
            value={filters.verdict ?? ""}
            onChange={(event) => filter({ verdict: event.currentTarget.value })}
          >
            <option value="">Any</option>
            {AREA_VERDICTS.map((verdict) => (
              <option key={verdict} value={verdict}>
                {VERDICTS[verdict].label}
              </option>
            ))}
          </select>
        </Field>
        {narrowing.map(
          ([isSet, label, removal]) =>
            !!isSet && (
              <button
                key={label}
                type="button"
                class="button"
                aria-label={`Remove the filter: ${label}`}
                onClick={() => filter(removal)}
              >
                {label} <X size={14} aria-hidden />
              </button>
            ),
        )}
        {Object.entries(FORMATS).map(([format, label]) => (
          <DownloadButton
            key={format}
            label={label}
            href={withQuery(PATH, { ...query, cursor: null, format })}
          />
        ))}
      </div>
      <Await loaded={page}>
        {(found) =>
          found.total ? (
            <>
              <Table
                label="Sections"
                rows={found.items}
                columns={[
                  {
                    title: "Section",
                    cell: (each) => <a href={urlWith(selecting(each))}>{titleOf(each)}</a>,
                  },
                  { title: "Line", cell: (each) => `${each.dataset} ${each.line}` },
                  { title: "Length", numeric: true, cell: (each) => formatKm(each.length_km) },
                  { title: "Verdict", cell: (each) => <VerdictBadge verdict={each.verdict} /> },
                  { title: "Because of", cell: deciding },
                  ...(query.depot
                    ? [
                        {
                          title: "Reachable",
                          cell: (each: Section) => (each.reachable ? REACHABLE[each.reachable] : "No"),
                        },
                      ]
                    : []),
                ]}
              />
              <Pager page={found} />
            </>
          ) : (
            <Empty title="No section matches" />
          )
        }
      </Await>
    </>
  );
}

export function SelectedSection({ query, section }: { query: AreaQuery; section: Selected }) {
  const asked = { ...query, ...section };
  const page = useLoad((signal) => body(api.GET(PATH, { params: { query: asked }, signal })), asked);
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    card.current?.focus({ preventScroll: true });
    card.current?.scrollIntoView({ block: "nearest" });
  }, [JSON.stringify(section), page.loading]);
  const found = page.loading ? undefined : page.data?.items[0];
  return (
    <section ref={card} class="card stack reach-selected" aria-label="The selected section" tabIndex={-1}>
      <div class="heading">
        <h2>
          {found ? titleOf(found) : "Section"} {found && <VerdictBadge verdict={found.verdict} />}
        </h2>
        <a class="button quiet small" href={urlWith(NO_SECTION)} aria-label="Close the section">
          <X size={16} aria-hidden />
        </a>
      </div>
      <Await loaded={page}>
        {() =>
          found ? <Reasons query={query} section={found} /> : !page.loading && <p>It is not in this check.</p>
        }
      </Await>
    </section>
  );
}

function Reasons({ query: { depot, ...query }, section }: { query: AreaQuery; section: Section }) {
  const ends = { from: section.start, to: section.end };
  return (
    <>
      <p>
        {section.dataset}, line {section.line}, {formatKm(section.length_km)}.{" "}
        {depot &&
          (section.reachable
            ? `Reachable ${REACHABLE[section.reachable].toLowerCase()}. `
            : "Not reachable. ")}
        {section.opened_by.length > 0 &&
          `It would not be incompatible with ${section.opened_by.join(" or ")}. `}
        <a href={withQuery("/route", { ...query, ...ends })}>Check a route between its ends</a>
      </p>
      {section.reasons.length > 0 && (
        <Table
          label="Reasons"
          rows={section.reasons}
          columns={[
            { title: "Outcome", cell: (each) => <VerdictBadge verdict={each.outcome} /> },
            { title: "Check", cell: (each) => `${each.row}. ${each.name}` },
            { title: "Where", cell: (each) => each.point ?? "On the line" },
            { title: "Why", cell: (each) => humaniseFieldNames(each.reason) },
            { title: "Register", cell: (each) => each.track_value },
            { title: "Can be closed by", cell: (each) => closedBy(each.open_to) },
          ]}
        />
      )}
    </>
  );
}
