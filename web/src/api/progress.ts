/** Requests for long work, which the register answers with lines of progress and then the result. */

import { csrfHeaders, Problem, throwIfFailed } from "./client";

/** A total of 0 is not known yet. */
export interface Progress {
  done: number;
  total: number;
  unit: string;
}

/** Throws `Problem`. Aborting the signal ends the work in the register too. */
export async function postWithProgress<Result>(
  path: string,
  given: unknown,
  onProgress: (progress: Progress) => void,
  signal?: AbortSignal,
): Promise<Result> {
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json", Accept: "application/x-ndjson", ...csrfHeaders() },
      body: JSON.stringify(given),
      signal,
    });
    await throwIfFailed(response);
    for await (const text of linesOf(response)) {
      const line = JSON.parse(text);
      if ("result" in line) return line.result;
      if (line.problem) throw new Problem(line.problem.status, line.problem);
      onProgress(line.progress);
    }
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
  }
  throw new Problem(0, { detail: "The register cannot be reached." });
}

async function* linesOf(response: Response): AsyncGenerator<string> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
    const [first = "", ...others] = read.value.split("\n");
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? "";
    yield* lines;
  }
}
