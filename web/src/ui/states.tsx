/** The loading, empty, error and lapsed states that every view has. */

import { CalendarX, CircleAlert, Inbox } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { Problem, type Schemas } from "../api/client";
import type { LoadState } from "../api/hooks";
import { urlWith } from "../app/location";
import { formatDate } from "./format";

export function Spinner({ label = "Loading" }: { label?: string }) {
  return (
    <p class="spinner" role="status">
      {label}…
    </p>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <Inbox size={28} aria-hidden />
      <strong>{title}</strong>
      {children && <div>{children}</div>}
    </div>
  );
}

export function Failure({ error, retry }: { error?: Error; retry?: () => void }) {
  if (!error) return null;
  if (error instanceof Problem && error.body.other_days) {
    return <ValidityNotice days={error.body.other_days as Schemas["OtherDays"]} />;
  }
  return (
    <div class="notice bad" role="alert">
      <CircleAlert size={18} aria-hidden />
      <span>{error.message}</span>
      {retry && (
        <button type="button" class="button small" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

type OtherDays = Pick<Schemas["OtherDays"], "last_valid_day" | "next_valid_day">;

export function ValidityNotice({ days }: { days: OtherDays }) {
  const offered = days.last_valid_day ?? days.next_valid_day;
  return (
    <div class="notice warn" role="status">
      <CalendarX size={18} aria-hidden />
      <span>
        {days.last_valid_day
          ? `This data has lapsed. It was last valid on ${formatDate(days.last_valid_day)}.`
          : "This data exists, but is not valid on the chosen day."}
      </span>
      {offered && (
        <a class="button small" href={urlWith({ on: offered, cursor: null })}>
          Show {formatDate(offered)}
        </a>
      )}
    </div>
  );
}

export function Await<T>({
  loaded,
  children,
}: {
  loaded: LoadState<T>;
  children: (data: T) => ComponentChildren;
}) {
  if (loaded.error && !loaded.loading) return <Failure error={loaded.error} retry={loaded.reload} />;
  if (loaded.data === undefined) return <Spinner />;
  return (
    <div class="stack" aria-busy={loaded.loading}>
      {children(loaded.data)}
    </div>
  );
}
