/** Loads the vehicles and trains that a route can be checked for: the examples and the organisation's own. */

import { api, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { fetchAllPages } from "../../api/paging";
import { useMe } from "../../app/session";

async function loadFleet(signedIn: boolean) {
  const [examples, vehicles, trains] = await Promise.all([
    fetchAllPages((query) => api.GET("/api/v1/vehicle-examples", { params: { query } })),
    signedIn ? fetchAllPages((query) => api.GET("/api/v1/vehicles", { params: { query } })) : [],
    signedIn ? fetchAllPages((query) => api.GET("/api/v1/trains", { params: { query } })) : [],
  ]);
  return { examples, vehicles, trains };
}

export type Fleet = Awaited<ReturnType<typeof loadFleet>>;

export function useFleet() {
  const signedIn = !!useMe();
  return useLoad(() => loadFleet(signedIn), signedIn);
}

export function vehicleName(
  fleet: Fleet | undefined,
  given: Schemas["SavedRoute"]["vehicle"] | { name?: string | null },
) {
  if (typeof given !== "string") return given?.name ?? "Unnamed";
  const found =
    fleet?.examples.find((each) => each.name === given)?.vehicle ??
    fleet?.vehicles.find((each) => each.id === given)?.vehicle ??
    fleet?.trains.find((each) => each.id === given)?.train;
  return found?.name ?? "Unnamed";
}
