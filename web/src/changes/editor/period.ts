/** The days that an edit is offered for: those of the value on the screen, and no others. */

import { formatDate, today } from "../../ui/format";

export interface OfferedPeriod {
  from?: string;
  until?: string;
  /** Why the dates are filled in. */
  reason?: string;
}

export interface Viewpoint {
  /** The day that the page shows. By default today. */
  on?: string;
  /** The element's last valid day. */
  lastDay?: string | null;
}

const dayBefore = (day: string) => new Date(Date.parse(day) - 86_400_000).toISOString().slice(0, 10);

/** `announced` has the later days from which the value is another. */
export function offeredPeriod({ on, lastDay }: Viewpoint, announced: string[], now = today()): OfferedPeriod {
  const [next] = [...announced].sort();
  const hasLapsed = !!lastDay && lastDay < now;
  if (!on || on === now || (on < now && hasLapsed)) {
    if (!next) return {};
    return {
      until: dayBefore(next),
      reason: `Another value is announced from ${formatDate(next)}, so this edit ends the day before. Empty “Effective until” to change the later days too.`,
    };
  }
  const end = on < now && !(next && next < now) ? now : next;
  const reason = `You are viewing ${formatDate(on)}, so the dates are filled in to leave today’s value as it is.`;
  return { from: on, until: end && dayBefore(end), reason };
}
