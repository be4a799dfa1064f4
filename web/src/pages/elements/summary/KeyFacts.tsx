import type { ComponentChildren } from "preact";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { useUrl, whenOf } from "../../../app/location";
import type { Detail } from "../parts";
import { validity } from "../validity";

type Position = [longitude?: number | null, latitude?: number | null];

interface Props {
  detail: Detail;
  facts: Record<string, ComponentChildren>;
  positions: Position[];
  children?: ComponentChildren;
}

const onEarth = (position: Position): position is [number, number] =>
  Math.abs(position[0] ?? Number.NaN) <= 180 && Math.abs(position[1] ?? Number.NaN) <= 85;

export function Essentials({ detail, facts, positions, children }: Props) {
  const when = whenOf(useUrl());
  const places = positions.filter(onEarth);
  // The map's code is large, and the page does not wait for it.
  const Locator = useLoad(() => import("./LocatorMap"), "map").data?.default;
  const all = {
    ...facts,
    Valid: validity(detail) || "On every day",
    Dataset: (
      <>
        <a href={links.dataset(detail.dataset)}>{detail.dataset}</a>, as of version {detail.since_version}
      </>
    ),
  };
  return (
    <div class="card essentials">
      <div class="stack">
        <dl>
          {Object.entries(all)
            .filter(([, value]) => value)
            .map(([name, value]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ))}
        </dl>
        {children}
      </div>
      {places.length > 0 && (
        <div class="locator">
          {Locator && (
            <Locator key={String(places)} places={places} network={{ ...when, dataset: [detail.dataset] }} />
          )}
        </div>
      )}
    </div>
  );
}
