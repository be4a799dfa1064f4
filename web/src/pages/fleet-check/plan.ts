/** What a planner has put together for a fleet check, and its result. It outlives a visit to a cell's check. */

import { api, body, rawFileBody, type Schemas, withQuery } from "../../api/client";
import { type Progress, postWithProgress } from "../../api/progress";
import { Store } from "../../app/store";
import { packTrain } from "../route/packing";

export type FleetCheck = Schemas["FleetCheck"];
export type Cell = Schemas["FleetCell"];
export type Upload = Required<Schemas["FleetSheets"]> & { name: string };

export interface Plan {
  uploads: Upload[];
  /** The ids of saved vehicles and trains, and the names of examples. */
  chosen: string[];
  on: string;
  avoid_incompatible: boolean;
}

export interface Outcome {
  check: FleetCheck;
  /** For each vehicle, the query that names it to the planner. */
  trains: string[];
}

/** `user` keeps one person's fleet from the next who signs in. */
export const remembered = new Store<{ user?: string; plan?: Plan; outcome?: Outcome }>({});

export async function readUpload(file: File): Promise<Upload> {
  const empty = { name: file.name, vehicles: [], routes: [], problems: [], warnings: [] };
  if (!/\.(xml|json)$/i.test(file.name)) {
    const params = { query: { file: file.name.slice(0, 200) } };
    return {
      ...empty,
      ...(await body(api.POST("/api/v1/fleet-checks/sheets", { params, ...rawFileBody(file) }))),
    };
  }
  const { vehicle } = await body(api.POST("/api/v1/vehicles/conversion", rawFileBody(file)));
  const source = file.name.slice(0, 200);
  return { ...empty, vehicles: [{ source, vehicle: { vehicles: [{ vehicle, count: 1 }] } }] };
}

export function requestOf({ uploads, chosen, ...options }: Plan) {
  return {
    vehicles: [...uploads.flatMap((each) => each.vehicles), ...chosen],
    routes: uploads.flatMap((each) => each.routes),
    avoid_incompatible: options.avoid_incompatible,
    on: options.on || null,
  };
}

export async function runCheck(
  plan: Plan,
  watch: boolean,
  onProgress: (progress: Progress) => void,
  signal: AbortSignal,
): Promise<Outcome> {
  const path = watch ? "/api/v1/watched-fleets" : "/api/v1/fleet-checks";
  const check = await postWithProgress<FleetCheck>(path, requestOf(plan), onProgress, signal);
  const trains = check.vehicles.map(async ({ vehicle }) =>
    typeof vehicle === "string"
      ? `vehicle=${encodeURIComponent(vehicle)}`
      : `train=${await packTrain(vehicle ?? {})}`,
  );
  return { check, trains: await Promise.all(trains) };
}

export function cellLink({ check, trains }: Outcome, cell: Cell): string {
  const { alternatives: _, parameters: __, ...query } = check.routes[cell.route]?.query ?? {};
  return `${withQuery("/route", query)}&${trains[cell.vehicle]}`;
}

/** For each route, its cells by vehicle. A vehicle that has a problem leaves a hole. */
export function cellsByRoute(check: FleetCheck): (Cell | undefined)[][] {
  const rows = check.routes.map(() => check.vehicles.map((): Cell | undefined => undefined));
  for (const cell of check.cells) rows[cell.route]?.splice(cell.vehicle, 1, cell);
  return rows;
}
