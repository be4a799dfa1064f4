import { X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { setQuery } from "../../../app/location";
import { NOTHING_SELECTED } from "../view";

export function SideCard({
  label,
  kicker = label,
  children,
}: {
  label: string;
  kicker?: string;
  children: ComponentChildren;
}) {
  return (
    <section class="map-card stack" aria-label={label} aria-live="polite">
      <div class="heading">
        <p class="kicker">{kicker}</p>
        <button
          type="button"
          class="button quiet small"
          aria-label="Close"
          onClick={() => setQuery(NOTHING_SELECTED)}
        >
          <X size={16} aria-hidden />
        </button>
      </div>
      {children}
    </section>
  );
}
