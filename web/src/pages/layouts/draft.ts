/** Holds the layout file that the user dropped. It stays in memory, since a check stores nothing. */

import type { Schemas } from "../../api/client";
import { Store } from "../../app/store";
import type { Layout } from "./model";

export const draft = new Store<File | undefined>(undefined);

/** The notes on a file that was started from a dataset or from railML. */
export const notesOf = new WeakMap<File, Schemas["DraftNote"][]>();

/** Writes a layout with one object on each line, as the command line does. */
export function layoutText(layout: object): string {
  const members = Object.entries(layout).map(([name, value]) => {
    const items = Array.isArray(value) ? value.map((item) => `    ${JSON.stringify(item)}`) : [];
    return `  "${name}": ${items.length ? `[\n${items.join(",\n")}\n  ]` : JSON.stringify(value)}`;
  });
  return `{\n${members.join(",\n")}\n}\n`;
}

const NAMES = ["id", "track", "station", "name"];

/** Parses a layout file that the register has accepted. Like the register, it takes a number as a name. */
export async function readLayout(file: File): Promise<Layout> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0] ?? 0] ?? "utf-8";
  return JSON.parse(new TextDecoder(encoding).decode(bytes), (key, value) =>
    typeof value === "number" && NAMES.includes(key) ? String(value) : value,
  );
}
