import type { Schemas } from "../api/client";
import { pluralise } from "../ui/format";

/** Summarises changes, as in "2 points added, 1 section changed". */
export function formatChanges(
  summary: Partial<Record<keyof Schemas["ChangeSummary"], Schemas["ChangeCounts"] | null>> = {},
): string {
  const phrases = Object.entries({
    point: summary.operational_points,
    section: summary.sections,
    "track-level element": summary.topology,
  }).flatMap(([noun, counts]) =>
    (["added", "changed", "withdrawn"] as const).flatMap((verb) =>
      counts?.[verb] ? [`${pluralise(counts[verb], noun)} ${verb}`] : [],
    ),
  );
  return phrases.join(", ") || "No point or section changed";
}
