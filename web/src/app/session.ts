/** Who is signed in. Undefined until that is known, and null for nobody. */

import { api, body, type Schemas, setCsrfToken } from "../api/client";
import { Store, useStore } from "./store";

export type Me = Schemas["Me"];

const session = new Store<Me | null | undefined>(undefined);

export function useMe(): Me | null | undefined {
  return useStore(session);
}

export function setMe(me: Me | null): void {
  setCsrfToken(me?.csrf_token ?? null);
  session.set(me);
}

export async function restoreSession(): Promise<void> {
  setMe(await body(api.GET("/api/v1/session")).catch(() => null));
}

/** The limits that rule out each kind of change. An update or a file can still be proposed: see `mustPropose`. */
const RULED_OUT_BY = {
  update: [],
  file: ["updates_only"],
  restriction: ["propose_only"],
  document: ["propose_only"],
  /** An approval, the dataset's policy, a presumption or a layout. */
  decision: ["propose_only", "updates_only"],
} satisfies Record<string, Schemas["WriteLimit"][]>;

/** Whether to offer the user a change of the dataset. The server still decides what is allowed. */
export function mayWrite(
  me: Me | null | undefined,
  dataset: string,
  change: keyof typeof RULED_OUT_BY = "update",
): boolean {
  return manages(me, dataset) && !RULED_OUT_BY[change].some((limit) => me?.limits?.includes(limit));
}

/** Whether the user's files and updates must be sent as proposals. */
export function mustPropose(me: Me | null | undefined = session.value): boolean {
  return !!me?.limits?.includes("propose_only");
}

function manages(me: Me | null | undefined, dataset: string): boolean {
  if (me?.role === "national_registration_entity") return dataset.split(/[-_.]/)[0] === me.country;
  return (
    me?.role === "administrator" || (me?.role === "infrastructure_manager" && me.datasets.includes(dataset))
  );
}
