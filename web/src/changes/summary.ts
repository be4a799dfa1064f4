import type { Schemas } from "../api/client";
import { pluralise } from "../ui/format";

/** Summarises changes, as in "2 points added, 1 section changed". */
export function formatChanges(summary: Schemas["ChangeSummary"] = {}): string {
  const phrases = Object.entries({ point: summary.operational_points, section: summary.sections }).flatMap(
    ([noun, counts]) =>
      (["added", "changed", "withdrawn"] as const).flatMap((verb) =>
        counts?.[verb] ? [`${pluralise(counts[verb], noun)} ${verb}`] : [],
      ),
  );
  return phrases.join(", ") || "No point or section changed";
}
