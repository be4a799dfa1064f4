import type { Schemas } from "../api/client";

const regions = new Intl.DisplayNames("en-GB", { type: "region" });
const days = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });
const times = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const formatNumber = (value: number, digits = 0) =>
  value.toLocaleString("en-GB", { maximumFractionDigits: digits });

export const formatKm = (value: number | null | undefined, digits = 1) =>
  value === null || value === undefined ? "–" : `${formatNumber(value, digits)} km`;

/** Formats an ISO date as "5 Mar 2024". Any other text is returned as written. */
export function formatDate(text: string): string {
  const date = new Date(text);
  // `Date` takes 30 February for a day in March, so the date must also read back as written.
  const isDate = !Number.isNaN(date.getTime()) && date.toISOString() === `${text}T00:00:00.000Z`;
  return isDate ? days.format(date) : text;
}

export const formatTime = (instant: string) => times.format(new Date(instant));

export const today = () => new Date().toISOString().slice(0, 10);

/** Turns an identifier into a label: `railway_undertaking` becomes "Railway undertaking". */
export const humanise = (name: string) =>
  (name.charAt(0).toUpperCase() + name.slice(1).replace(/[_-]/g, " ")).replace(/\b[ad]c\b/gi, (current) =>
    current.toUpperCase(),
  );

export const formatBytes = (bytes: number) =>
  bytes < 1e6 ? `${formatNumber(Math.ceil(bytes / 1e3))} kB` : `${formatNumber(bytes / 1e6, 1)} MB`;

export const pluralise = (amount: number, noun: string) =>
  `${formatNumber(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export function formatValidity({ valid_from, valid_until }: Schemas["Days"]): string {
  if (valid_from && valid_until) return `${formatDate(valid_from)} – ${formatDate(valid_until)}`;
  if (valid_from) return `From ${formatDate(valid_from)}`;
  return valid_until ? `Until ${formatDate(valid_until)}` : "";
}

/** Codes that begin with X are for private use and stay as they are, though browsers have names for some. */
export const countryName = (code: string) => (/^[A-WYZ][A-Z]$/.test(code) && regions.of(code)) || code;
