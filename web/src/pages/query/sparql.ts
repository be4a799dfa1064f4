/** The SPARQL endpoint, which chooses its answer's format by the kind of query. */

import { Problem, saveAs, throwIfFailed } from "../../api/client";

export interface Term {
  type: string;
  value: string;
  datatype?: string;
}

export type Solution = Record<string, Term | undefined>;

type Content =
  | { kind: "table"; variables: string[]; rows: Solution[] }
  | { kind: "boolean"; value: boolean }
  | { kind: "graph"; turtle: string };

/** The notice names what could match nothing, such as a graph that the register does not have. */
export type Result = Content & { notice?: string };

export async function postQuery(query: string, accept: string, signal?: AbortSignal): Promise<Response> {
  const headers = { "Content-Type": "application/sparql-query", Accept: accept };
  const response = await fetch("/sparql", { method: "POST", body: query, headers, signal }).catch(() => {
    throw new Problem(0, { detail: "The register cannot be reached." });
  });
  await throwIfFailed(response);
  return response;
}

export async function runQuery(query: string, signal: AbortSignal): Promise<Result> {
  const response = await postQuery(query, "application/sparql-results+json, text/turtle", signal);
  return { ...(await readContent(response)), notice: response.headers.get("RINF-Notice") ?? undefined };
}

async function readContent(response: Response): Promise<Content> {
  if (response.headers.get("Content-Type")?.startsWith("text/turtle")) {
    return { kind: "graph", turtle: await response.text() };
  }
  const answer = await response.json();
  if ("boolean" in answer) return { kind: "boolean", value: answer.boolean };
  return { kind: "table", variables: answer.head.vars, rows: answer.results.bindings };
}

export async function download(query: string, mediaType: string, name: string): Promise<void> {
  await saveAs(await postQuery(query, mediaType), name);
}
