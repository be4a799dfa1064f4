import type { Schemas } from "../api/client";
import { count } from "../ui/format";

/** Such as "2 points added, 1 section changed". */
export function changesInWords(summary: Schemas["ChangeSummary"] = {}): string {
  const phrases = Object.entries({ point: summary.operational_points, section: summary.sections }).flatMap(
    ([noun, counts]) =>
      (["added", "changed", "withdrawn"] as const).flatMap((verb) =>
        counts?.[verb] ? [`${several(counts[verb], noun)} ${verb}`] : [],
      ),
  );
  return phrases.join(", ") || "No point or section changed";
}

export const several = (amount: number, noun: string) => `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;
