/** Sending to the register, and waiting for its decision. */

import { api, body, csrfHeaders, Problem, type Query, type Schemas, withQuery } from "../api/client";
import { mustPropose } from "../app/session";

export type Submission = Schemas["SubmissionStatus"];

interface Upload {
  dataset: string;
  kind: Submission["kind"];
  /** The name of an ETCS layout. */
  layout?: string | null;
  content: Blob | string;
  options?: Query;
  /** Sending again with the same key gives the same submission. */
  key?: string;
  /** Called with the share that has been uploaded, from 0 to 1. */
  onProgress?: (share: number) => void;
}

/** Uploads a submission and returns its ID. It uses XMLHttpRequest, since fetch reports no upload progress. */
export function send({ dataset, kind, layout, content, options, key, onProgress }: Upload): Promise<string> {
  const place = {
    dataset: "submissions",
    update: "updates",
    layout: `layouts/${encodeURIComponent(layout ?? "")}`,
  };
  const path = `/api/v1/datasets/${encodeURIComponent(dataset)}/${place[kind]}`;
  const propose = kind !== "layout" && !options?.dry_run && mustPropose() ? { propose: true } : null;
  const headers = {
    ...csrfHeaders(),
    ...(key && { "Idempotency-Key": key }),
    "Content-Type": "application/octet-stream",
  };
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(kind === "layout" ? "PUT" : "POST", withQuery(path, { ...options, ...propose }));
    request.responseType = "json";
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(total ? loaded / total : 0);
    request.onload = () =>
      request.status === 202
        ? resolve(request.response.id)
        : reject(new Problem(request.status, request.response ?? {}));
    request.onerror = () =>
      reject(new Problem(0, { detail: "The upload broke off. Check the connection, and send it again." }));
    request.send(content);
  });
}

export function fetchSubmission(id: string, wait = 0, signal?: AbortSignal): Promise<Submission> {
  return body(api.GET("/api/v1/submissions/{id}", { params: { path: { id }, query: { wait } }, signal }));
}

export type HeldUp = Schemas["HeldUp"];

const POLL_SECONDS = 5;

function giveUp({ detail }: HeldUp): never {
  throw new Problem(503, { title: "Accepted, but held up", detail });
}

/** Waits for the decision. If the dataset is held up it throws, unless `onHeldUp` takes the news. */
export async function waitForDecision(
  id: string,
  signal?: AbortSignal,
  onHeldUp: (heldUp?: HeldUp) => void = (heldUp) => heldUp && giveUp(heldUp),
): Promise<Submission> {
  for (;;) {
    const submission = await fetchSubmission(id, POLL_SECONDS, signal);
    onHeldUp(submission.held_up ?? undefined);
    if (submission.status !== "received") return submission;
  }
}
