/** Stands in for the few browser globals that the logic touches. No request leaves a test. */

import { vi } from "vitest";

const ORIGIN = "https://register.example";

export const urlOf = (address: string) => new URL(address, ORIGIN);

export const fetchMock = vi.fn<(request: Request | string, options?: RequestInit) => Promise<Response>>();

/** Answers the next requests with these bodies, in order. Anything but a `Response` is sent as JSON. */
export function respondWith(...bodies: unknown[]): void {
  for (const body of bodies) {
    fetchMock.mockResolvedValueOnce(body instanceof Response ? body : Response.json(body));
  }
}

export const sentRequests = () => fetchMock.mock.calls.map(([request]) => request as Request);

export function visit(address: string): void {
  vi.stubGlobal("location", urlOf(address));
}

const moveTo = (_state: unknown, _title: string, to: string) => visit(new URL(to, location.href).href);

visit("/");
vi.stubGlobal("history", { pushState: vi.fn(moveTo), replaceState: vi.fn(moveTo) });
vi.stubGlobal("scrollTo", vi.fn());
vi.stubGlobal("addEventListener", vi.fn());
vi.stubGlobal("fetch", fetchMock);
vi.stubGlobal(
  "Request",
  class extends Request {
    constructor(address: string, options?: RequestInit) {
      super(urlOf(address), options);
    }
  },
);
