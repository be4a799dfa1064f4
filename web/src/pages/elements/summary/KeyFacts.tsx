import type { Geometry } from "geojson";
import type { ComponentChildren } from "preact";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { timeQueryOf, useUrl } from "../../../app/location";
import { DescriptionList } from "../../../ui/DescriptionList";
import { formatValidity } from "../../../ui/format";
import type { Detail } from "../parts";

type Position = [longitude?: number | null, latitude?: number | null];

interface Props {
  detail: Pick<Detail, "dataset" | "since_version" | "valid_from" | "valid_until">;
  facts: Record<string, ComponentChildren>;
  positions: Position[];
  /** Drawn instead of the positions, which then only frame it. */
  shape?: Geometry | null;
  children?: ComponentChildren;
}

const isMappable = (position: Position): position is [number, number] =>
  Math.abs(position[0] ?? Number.NaN) <= 180 && Math.abs(position[1] ?? Number.NaN) <= 85;

export function KeyFacts({ detail, facts, positions, shape, children }: Props) {
  const when = timeQueryOf(useUrl());
  const places = positions.filter(isMappable);
  // The map's code is large, and the page does not wait for it.
  const LocatorMap = useLoad(() => import("./LocatorMap"), "map").data?.default;
  const all = {
    ...facts,
    Valid: formatValidity(detail) || "On every day",
    Dataset: (
      <>
        <a href={links.dataset(detail.dataset)}>{detail.dataset}</a>, as of version {detail.since_version}
      </>
    ),
  };
  return (
    <div class="card essentials">
      <div class="stack">
        <DescriptionList entries={Object.entries(all).filter(([, value]) => value)} />
        {children}
      </div>
      {places.length > 0 && (
        <div class="locator">
          {LocatorMap && (
            <LocatorMap
              key={String(places)}
              places={places}
              shape={shape}
              network={{ ...when, dataset: [detail.dataset] }}
            />
          )}
        </div>
      )}
    </div>
  );
}
