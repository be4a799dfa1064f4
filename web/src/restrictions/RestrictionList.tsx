/** Lists restrictions, with the buttons of those who may change them. */

import { useState } from "preact/hooks";
import { links } from "../app/links";
import { timeQueryOf, useUrl } from "../app/location";
import { mayWrite, useMe } from "../app/session";
import { ActionButton } from "../ui/forms";
import { Failure } from "../ui/states";
import { RestrictionDialog } from "./RestrictionDialog";
import { lift, type Place, placeQuery, type Restriction, useRestrictions } from "./requests";
import { describeTimes, formatZoned } from "./times";
import { describeExtent, SpeedBadge, STATES } from "./wording";
import "./restrictions.css";

const MAX_LINKS = 6;

export function placeNamed(identity: string[] = []): Place {
  const [first = "", start, end = ""] = identity;
  return start === undefined ? { point: first } : { section: { line: first, start, end } };
}

/** Whether the user may change the dataset's restrictions. A view of the past offers no change. */
function useMayRestrict(dataset: string): boolean {
  const [me, url] = [useMe(), useUrl()];
  return mayWrite(me, dataset, "restriction") && !timeQueryOf(url).known_at;
}

function PlaceLinks({ restriction: { places, dataset } }: { restriction: Restriction }) {
  const context = { dataset, ...timeQueryOf(useUrl()) };
  return (
    <div class="row">
      {places.slice(0, MAX_LINKS).map(({ identity, name }) => {
        const { point = "", section } = placeNamed(identity);
        return (
          <a
            key={identity.join()}
            href={section ? links.section(section, context) : links.point(point, context)}
          >
            {name}
          </a>
        );
      })}
      {places.length > MAX_LINKS && <span class="muted">and {places.length - MAX_LINKS} more</span>}
    </div>
  );
}

function Item({ restriction, at }: { restriction: Restriction; at?: Place }) {
  const { id, dataset, state, outdated, lifted_at, note, speed_kmh, places } = restriction;
  const [amending, setAmending] = useState(false);
  const mayChange = useMayRestrict(dataset) && !lifted_at;
  return (
    <li>
      <div class="row">
        <SpeedBadge restriction={restriction} />
        <strong>{id}</strong>
        <span class={`badge ${state === "in_force" ? "info" : ""}`}>{STATES[state]}</span>
        {restriction.long_term && <span class="badge">Long-term</span>}
      </div>
      <span>{describeExtent(restriction)}</span>
      <span>
        {describeTimes(restriction)}
        {lifted_at && `. Lifted on ${formatZoned(lifted_at)}`}
      </span>
      {note && <q>{note}</q>}
      {!at && <PlaceLinks restriction={restriction} />}
      {outdated && (
        <p class="notice warn">
          Its section, point or track is no longer in the dataset, so it has to be amended or lifted.
          {!speed_kmh && " Until then, what is found in its place counts as closed."}
        </p>
      )}
      {mayChange && (
        <div class="row">
          <button
            type="button"
            class="button small"
            aria-label={`Amend ${id}`}
            onClick={() => setAmending(true)}
          >
            Amend
          </button>
          {state !== "ended" && (
            <ActionButton
              look="small"
              confirm={`Lift ${id} now? It cannot be put back in force.`}
              act={() => lift(restriction)}
            >
              Lift<span class="hidden-label"> {id}</span>
            </ActionButton>
          )}
        </div>
      )}
      {amending && (
        <RestrictionDialog
          dataset={dataset}
          place={at ?? placeNamed((places.find((each) => each.coordinates.length) ?? places[0])?.identity)}
          before={restriction}
          onClose={() => setAmending(false)}
        />
      )}
    </li>
  );
}

/** Without `at`, each restriction links to its places. */
export function RestrictionList({ items, at }: { items: Restriction[]; at?: Place }) {
  return (
    <ul class="restrictions">
      {items.map((each) => (
        <Item key={`${each.dataset} ${each.id}`} restriction={each} at={at} />
      ))}
    </ul>
  );
}

/** The restrictions of a point or a section. A reader sees nothing where there are none. */
export function RestrictionsAt({
  dataset,
  place,
  look = "",
}: {
  dataset: string;
  place: Place;
  look?: string;
}) {
  // A border point is restricted by whichever dataset describes it.
  const scope = { dataset: place.section ? [dataset] : [], ...timeQueryOf(useUrl()) };
  const { data: items = [], error, reload } = useRestrictions({ ...scope, ...placeQuery(place) });
  const [imposing, setImposing] = useState(false);
  const mayImpose = useMayRestrict(dataset);
  if (!items.length && !mayImpose && !error) return null;
  return (
    <section class={`stack restrictions-at ${look}`} aria-label="Speed restrictions">
      <div class="heading">
        <h2>Speed restrictions</h2>
        {mayImpose && (
          <button type="button" class="button small" onClick={() => setImposing(true)}>
            Impose a restriction
          </button>
        )}
      </div>
      <Failure error={error} retry={reload} />
      {items.length > 0 && <RestrictionList items={items} at={place} />}
      {imposing && <RestrictionDialog dataset={dataset} place={place} onClose={() => setImposing(false)} />}
    </section>
  );
}
