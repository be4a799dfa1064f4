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

/** Whether to offer the user a change of the dataset. The server still decides what is allowed. */
export function mayWrite(me: Me | null | undefined, dataset: string): boolean {
  if (me?.role === "national_registration_entity") return dataset.split(/[-_.]/)[0] === me.country;
  return (
    me?.role === "administrator" || (me?.role === "infrastructure_manager" && me.datasets.includes(dataset))
  );
}
