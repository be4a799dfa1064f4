import { Download } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { api, body, type Schemas, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { setQuery, urlWith, useUrl } from "../../../app/location";
import { formatTime, humanise } from "../../../ui/format";
import { Field, Options } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { type Column, Pager, Table } from "../../../ui/Table";
import { useDirectory } from "../users/directory";
import { ACTIONS } from "./actions";

type Entry = Schemas["AuditEntry"];
type Names = Map<string, string> | undefined;

const ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** The start of a day in the reader's time zone, which the table also uses. */
function midnight(day: string | null, daysLater = 0): string | undefined {
  const start = new Date(`${day}T00:00`);
  start.setDate(start.getDate() + daysLater);
  return Number.isNaN(start.getTime()) ? undefined : start.toISOString();
}

function filtersOf({ searchParams }: URL) {
  return {
    user: searchParams.get("user") ?? undefined,
    organisation: searchParams.get("organisation") ?? undefined,
    subject: searchParams.get("subject") ?? undefined,
    action: searchParams.getAll("action") as Entry["action"][],
    since: midnight(searchParams.get("from")),
    until: midnight(searchParams.get("to"), 1),
  };
}

const named = (all: { id: string; name: string | null }[] = []) =>
  all.map(({ id, name }): [string, string] => [id, name ?? "Erased user"]);

export function AuditTrail() {
  const directory = useDirectory().data;
  return (
    <Trail names={directory?.names}>
      <Filter label="User" name="user" options={named(directory?.users)} />
      <Filter label="Organisation" name="organisation" options={named(directory?.organisations)} />
    </Trail>
  );
}

/** The whole trail, or one organisation's part. `children` are further filters. */
export function Trail(props: { organisation?: string; names?: Names; children?: ComponentChildren }) {
  const { organisation: id } = props;
  const url = useUrl();
  const filters = filtersOf(url);
  const query = { ...filters, limit: 50, cursor: url.searchParams.get("cursor") ?? undefined };
  const entries = useLoad(
    (signal) =>
      body(
        id
          ? api.GET("/api/v1/organisations/{id}/audit", { params: { path: { id }, query }, signal })
          : api.GET("/api/v1/audit", { params: { query }, signal }),
      ) as Promise<Schemas["Page_AuditEntry_"]>,
    [id, query],
  );
  const path = id ? `/api/v1/organisations/${id}/audit` : "/api/v1/audit";
  const actors = entries.data?.items.flatMap(({ user, user_name }) =>
    user ? [{ id: user, name: user_name }] : [],
  );
  const names = props.names ?? new Map(named(actors));
  return (
    <Card
      title="Audit trail"
      actions={
        <a class="button" href={withQuery(path, { ...filters, format: "csv" })}>
          <Download size={16} aria-hidden />
          Download CSV
        </a>
      }
    >
      <div class="row filters">
        <Filter label="Action" name="action" options={Object.entries(ACTIONS)} />
        {props.children}
        {id && filters.user && (
          <Filter
            label="User"
            name="user"
            options={[[filters.user, names.get(filters.user) ?? "The chosen user"]]}
          />
        )}
        <Filter label="Dataset or ID" name="subject" />
        <Filter label="From" name="from" date />
        <Filter label="To" name="to" date />
      </div>
      <Await loaded={entries}>
        {(page) => (
          <>
            {page.items.length ? (
              <Table label="Audit trail" columns={columns(names)} rows={page.items} />
            ) : (
              <Empty title="No entry matches.">
                <a href={id ? "/audit" : "/admin?tab=audit"}>Clear the filters</a>
              </Empty>
            )}
            <Pager page={page} />
          </>
        )}
      </Await>
    </Card>
  );
}

function Filter({
  label,
  name,
  options,
  date,
}: {
  label: string;
  name: string;
  options?: string[][];
  date?: boolean;
}) {
  const value = useUrl().searchParams.get(name) ?? "";
  const onChange = ({ currentTarget }: { currentTarget: { value: string } }) =>
    setQuery({ [name]: currentTarget.value.trim(), cursor: null });
  return (
    <Field label={label}>
      {options ? (
        <select value={value} onChange={onChange}>
          <option value="">Any</option>
          <Options of={options} />
        </select>
      ) : date ? (
        <input type="date" value={value} onChange={onChange} />
      ) : (
        <input key={value} defaultValue={value} onChange={onChange} />
      )}
    </Field>
  );
}

function columns(names: Names): Column<Entry>[] {
  return [
    {
      title: "Time",
      cell: (entry) => (
        <time dateTime={entry.time} title={entry.time}>
          {formatTime(entry.time)}
        </time>
      ),
    },
    {
      title: "Who",
      cell: ({ user, user_name, organisation_name }) => (
        <>
          {user ? (
            <a href={urlWith({ user, cursor: null })}>{user_name ?? "Erased user"}</a>
          ) : (
            "Not signed in"
          )}
          <small class="muted">{organisation_name}</small>
        </>
      ),
    },
    {
      title: "Action",
      cell: ({ action, accepted }) => (
        <>
          {ACTIONS[action] ?? humanise(action)}{" "}
          {accepted === false && <span class="badge warn">Not accepted</span>}
        </>
      ),
    },
    {
      title: "Subject",
      cell: ({ subject }) =>
        subject && (
          <a class="particulars" href={urlWith({ subject, cursor: null })}>
            {formatDetail(subject, names)}
          </a>
        ),
    },
    {
      title: "Details",
      cell: ({ details }) => <span class="muted particulars">{formatDetail(details ?? {}, names)}</span>,
    },
  ];
}

/** Formats a detail of an entry. IDs become names where known, or are shortened; the CSV has them whole. */
function formatDetail(value: unknown, names: Names): string {
  if (Array.isArray(value)) return value.map((each) => formatDetail(each, names)).join(", ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (value && typeof value === "object") {
    return Object.entries(value)
      .map(([name, each]) => `${humanise(name)}: ${formatDetail(each, names)}`)
      .join(" · ");
  }
  const text = String(value ?? "none");
  return ID.test(text) ? (names?.get(text) ?? `${text.slice(0, 8)}…`) : text;
}
