/** The public API, typed by its OpenAPI document. */

import createClient from "openapi-fetch";
import type { components, paths } from "./schema";

export type Schemas = components["schemas"];

/** An RFC 9457 problem, whose message names the cause and the remedy. */
export class Problem extends Error {
  readonly kind: string;

  constructor(
    readonly status: number,
    readonly body: Record<string, unknown> = {},
  ) {
    super(typeof body.detail === "string" ? body.detail : `The register answered with status ${status}.`);
    this.kind = String(body.type ?? "").replace("urn:rinf:problem:", "");
  }
}

let csrfToken: string | null = null;

export function setCsrfToken(token: string | null): void {
  csrfToken = token;
}

export function csrfHeaders(): Record<string, string> {
  return csrfToken ? { "X-CSRF-Token": csrfToken } : {};
}

export const api = createClient<paths>();

api.use({
  onRequest({ request }) {
    for (const [name, value] of Object.entries(csrfHeaders())) request.headers.set(name, value);
  },
  onResponse: ({ response }) => throwIfFailed(response),
  onError({ error }) {
    if (error instanceof TypeError) return new Problem(0, { detail: "The register cannot be reached." });
  },
});

/** The body of a successful answer: `await body(api.GET("/api/v1/datasets"))`. Throws `Problem`. */
export async function body<T>(call: Promise<{ data?: T }>): Promise<T> {
  return (await call).data as T;
}

export type Query = Record<string, string | number | boolean | readonly string[] | null | undefined>;

/** A path with its query. Empty values are left out, and a list repeats its name. */
export function withQuery(path: string, query: Query = {}): string {
  const search = new URLSearchParams();
  for (const [name, given] of Object.entries(query)) {
    for (const value of Array.isArray(given) ? given : [given]) {
      if (value !== null && value !== undefined && value !== "") search.append(name, String(value));
    }
  }
  return search.size ? `${path}?${search}` : path;
}

/** The options that send a file's bytes as a request's body. */
export const rawFileBody = (file: File) => ({
  body: "",
  bodySerializer: () => file,
  headers: { "Content-Type": "application/octet-stream" },
});

/** Throws the `Problem` that a failed response describes. */
export async function throwIfFailed(response: Response): Promise<void> {
  if (!response.ok) throw new Problem(response.status, await response.json().catch(() => ({})));
}

/** Saves a response's body as a file on the user's computer. */
export async function saveAs(response: Response, name: string): Promise<void> {
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
