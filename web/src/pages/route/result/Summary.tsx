import type { Schemas } from "../../../api/client";
import { urlWith } from "../../../app/location";
import { DescriptionList } from "../../../ui/DescriptionList";
import { formatKm, formatNumber } from "../../../ui/format";
import { pointName, type RouteResult } from "../request";
import { type Check, PROBLEMS, VERDICTS } from "../verdicts";

function formatMinutes(minutes: number): string {
  const whole = Math.round(minutes);
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h ${whole % 60} min`;
}

function summariseChecks({ counts, rows }: Check): string {
  const problems = PROBLEMS.filter((outcome) => counts[outcome]).map((each) => `${counts[each]} ${each}`);
  return problems.length
    ? `Of ${rows.length} checks: ${problems.join(", ")}.`
    : `All ${rows.length} checks are met or do not apply.`;
}

export function Summary({ result: { route, check } }: { result: RouteResult }) {
  return (
    <>
      {check && (
        <div class={`notice route-verdict ${VERDICTS[check.verdict].look}`} role="status">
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
