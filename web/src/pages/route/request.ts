/** What the planner asks, as the URL holds it, and the register's answer. */

import { api, body, type Schemas, withQuery } from "../../api/client";
import { whenOf } from "../../app/location";
import type { Check } from "./verdicts";

export const SHOWN = {
  supply: "1.1.1.2.2.1.2",
  contactLine: "1.1.1.2.2.1.1",
  etcs: "1.1.1.3.2.1",
  classB: "1.1.1.3.5.3",
};

export function questionOf(url: URL) {
  const given = url.searchParams;
  const vehicle = given.get("vehicle") ?? "";
  return {
    route: {
      from: given.get("from") ?? "",
      to: given.get("to") ?? "",
      via: given.getAll("via"),
      avoid: given.getAll("avoid"),
      datasets: given.getAll("datasets"),
      by: given.get("by") === "fastest" ? ("fastest" as const) : ("shortest" as const),
      direction: given.get("direction") === "normal" ? ("normal" as const) : ("any" as const),
      alternatives: 0,
      ...whenOf(url),
    },
    vehicle,
    avoid_incompatible: !!vehicle && given.get("avoid_incompatible") === "true",
  };
}

export type Question = ReturnType<typeof questionOf>;

export interface Answer {
  question: Question;
  route: Schemas["Route"];
  check?: Check;
}

export async function ask(question: Question, signal: AbortSignal): Promise<Answer | null> {
  const { route, ...train } = question;
  if (!route.from || !route.to) return null;
  const query = { ...route, alternatives: 2, parameters: Object.values(SHOWN) };
  if (!train.vehicle) {
    return { question, route: await body(api.GET("/api/v1/routes", { params: { query }, signal })) };
  }
  const check = await body(api.POST("/api/v1/route-checks", { body: { ...query, ...train }, signal }));
  return { question, route: check.route, check };
}

export function plannerFor({ query, vehicle }: Schemas["SavedRoute"]): string {
  const { alternatives: _, parameters: __, ...kept } = query;
  return withQuery("/route", { ...kept, vehicle: typeof vehicle === "string" ? vehicle : null });
}

export const nameOf = (point: Schemas["RoutePoint"]) => point.name ?? point.id;

function stated(leg: Schemas["Leg"], number: string): string | undefined {
  return leg.parameters.find((each) => each.number === number)?.in_words ?? undefined;
}

const isSomething = (text?: string): text is string => !!text && !/^(n|none|not .*)$/i.test(text);

export function supplyOf(leg: Schemas["Leg"]): string {
  if (leg.is_link) return "Link";
  const supply = stated(leg, SHOWN.supply);
  if (isSomething(supply)) return supply;
  return /not electrified/i.test(stated(leg, SHOWN.contactLine) ?? "") ? "Not electrified" : "Not given";
}

export function protectionOf(leg: Schemas["Leg"]): string {
  if (leg.is_link) return "Link";
  const [etcs, classB] = [stated(leg, SHOWN.etcs), stated(leg, SHOWN.classB)];
  const systems = [isSomething(etcs) && `ETCS ${etcs}`, isSomething(classB) && classB].filter(Boolean);
  const denied = [etcs, classB].every((text) => /^(n|none|not applicable)$/i.test(text ?? ""));
  return systems.join(" + ") || (denied ? "None" : "Not given");
}
