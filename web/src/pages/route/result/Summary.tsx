import type { Ref } from "preact";
import type { Schemas } from "../../../api/client";
import { urlWith } from "../../../app/location";
import { DescriptionList } from "../../../ui/DescriptionList";
import { formatKm, formatNumber } from "../../../ui/format";
import { pointName, type RouteResult } from "../request";
import { assessedRows, type Check, PROBLEMS, VERDICTS } from "../verdicts";

function formatMinutes(minutes: number): string {
  const whole = Math.round(minutes);
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h ${whole % 60} min`;
}

const numbered = (rows: Check["rows"]) =>
  `check${rows.length > 1 ? "s" : ""} ${rows.map((row) => row.number).join(", ")}`;

export function summariseChecks({ counts, rows }: Pick<Check, "counts" | "rows">): string {
  const problems = PROBLEMS.filter((outcome) => counts[outcome]).map((each) => `${counts[each]} ${each}`);
  const assessed = assessedRows(rows);
  const presumed = rows.filter((row) => row.presumption);
  const sentences = [];
  if (problems.length) sentences.push(`Of ${rows.length} checks: ${problems.join(", ")}.`);
  else if (assessed.length || presumed.length)
    sentences.push(`None of the ${rows.length} checks is open or fails.`);
  else sentences.push(`All ${rows.length} checks are met or do not apply.`);
  if (assessed.length) {
    const alone = PROBLEMS.find((each) => rows.some((row) => row.register_outcome === each)) ?? "compatible";
    sentences.push(
      `You have assessed ${numbered(assessed)} yourself. Without that, the register finds: ${alone}.`,
    );
  }
  if (presumed.length) sentences.push(`Conformity is presumed in ${numbered(presumed)}.`);
  return sentences.join(" ");
}

export function Summary({
  result: { route, check },
  focusRef,
}: {
  result: RouteResult;
  focusRef: Ref<HTMLDivElement>;
}) {
  return (
    <>
      {check && (
        <div
          class={`notice route-verdict ${VERDICTS[check.verdict].look}`}
          role="status"
          ref={focusRef}
          tabIndex={-1}
        >
          <strong>{VERDICTS[check.verdict].label}</strong>
          <p>{summariseChecks(check)}</p>
          {check.runnable_route_found === false && <p>There is no route that this train can run.</p>}
        </div>
      )}
      <DescriptionList
        class="figures route-figures"
        entries={Object.entries({
          Length: formatKm(route.length_km),
          "At full speed": formatMinutes(route.running_minutes),
          Sections: formatNumber(route.legs.length),
        })}
      />
    </>
  );
}

/** The middle point of each stretch on which the other way leaves the route, in running order with `via`. */
function viaPointsOf(other: Schemas["Itinerary"], route: Schemas["Route"]) {
  const shared = new Set(route.legs.map((leg) => leg.to.id));
  const detours: Schemas["RoutePoint"][][] = [[]];
  for (const { to } of other.legs) {
    if (!shared.has(to.id)) detours.at(-1)?.push(to);
    else detours.push(route.via.filter((each) => each.id === to.id).slice(0, 1), []);
  }
  return detours.flatMap((points) => points[points.length >> 1] ?? []);
}

export function Alternatives({ route }: { route: Schemas["Route"] }) {
  const others = route.alternatives
    .map((other) => ({ ...other, via: viaPointsOf(other, route) }))
    .filter((other) => other.via.length > route.via.length);
  if (!others.length) return null;
  return (
    <div class="route-others">
      <h2>Other ways</h2>
      {others.map(({ via, length_km, running_minutes }, index) => (
        <a key={index} href={urlWith({ via: via.map((point) => point.id) })}>
          <span>Via {via.map(pointName).join(", ")}</span>
          <span class="muted numeric">
            {formatKm(length_km, 0)} · {formatMinutes(running_minutes)}
          </span>
        </a>
      ))}
    </div>
  );
}
