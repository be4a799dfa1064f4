/** The times of restrictions. Each is shown and typed with its zone. */

import { formatDate } from "../ui/format";

export type Zone = "local" | "UTC";

export const LOCAL_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

const DAY_MS = 86_400_000;
const minutes = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  timeZoneName: "short",
});

/** Such as "1 Mar 2027, 22:00 CET". */
export const formatZoned = (instant: string) => minutes.format(new Date(instant));

export interface Times {
  valid_from?: string | null;
  valid_until?: string | null;
  starts_at?: string | null;
  ends_at?: string | null;
}

export function describeTimes({ valid_from, valid_until, starts_at, ends_at }: Times): string {
  const start = starts_at ? formatZoned(starts_at) : `${formatDate(valid_from ?? "")}, 00:00 UTC`;
  const end = ends_at ? formatZoned(ends_at) : valid_until && `${formatDate(valid_until)}, 24:00 UTC`;
  return `From ${start} until ${end || "it is lifted"}`;
}

/** Both ends as instants, whether they were given as times or as days. */
export function instantsOf({ valid_from, valid_until, starts_at, ends_at }: Times): [string, string] {
  const midnight = (day: string, later = 0) => new Date(Date.parse(day) + later).toISOString();
  return [
    starts_at ?? (valid_from ? midnight(valid_from) : ""),
    ends_at ?? (valid_until && valid_until < "9998" ? midnight(valid_until, DAY_MS) : ""),
  ];
}

/** The value of a `datetime-local` input that shows an instant. */
export function toInput(instant: string, zone: Zone): string {
  if (!instant) return "";
  const date = new Date(instant);
  const offset = zone === "UTC" ? 0 : date.getTimezoneOffset() * 60_000;
  return new Date(date.getTime() - offset).toISOString().slice(0, 16);
}

export function fromInput(typed: string, zone: Zone): string {
  const date = new Date(zone === "UTC" ? `${typed}Z` : typed);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString();
}
