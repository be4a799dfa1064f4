/** The values that take the place of the one shown, on later days. */

import { CalendarClock } from "lucide-preact";
import type { Schemas } from "../../../api/client";
import { urlWith } from "../../../app/location";
import { formatPeriod, formatValues } from "../../../changes/Differences";
import { pluralise } from "../../../ui/format";

const MAX_SHOWN = 3;

export function Announced({ differences }: { differences: Schemas["DifferenceView"][] }) {
  const rest = differences.length - MAX_SHOWN;
  return (
    <>
      {differences.slice(0, MAX_SHOWN).map(({ after, days }) => (
        <a key={days.valid_from} class="announced" href={urlWith({ on: days.valid_from })}>
          <CalendarClock size={13} aria-hidden />{" "}
          {after.length > MAX_SHOWN ? "Another list" : formatValues(after)} {formatPeriod(days)}
        </a>
      ))}
      {rest > 0 && <small class="muted">and {pluralise(rest, "later change")}</small>}
    </>
  );
}
