/** The parts of a subscription's filter that take more than one value each: sections and an area. */

import { useState } from "preact/hooks";
import type { Schemas } from "../../../api/client";
import { PointField } from "../../../search/PointField";
import { Field } from "../../../ui/forms";

type Area = Schemas["Area"];
type Box = [number, number, number, number];

const EDGES = [
  { label: "West", limit: 180 },
  { label: "South", limit: 90 },
  { label: "East", limit: 180 },
  { label: "North", limit: 90 },
];

export function SectionFields({ onAdd }: { onAdd: (section: Schemas["SectionName"]) => void }) {
  const [ends, setEnds] = useState({ start: "", end: "" });
  function settle(given: typeof ends) {
    const whole = given.start && given.end;
    if (whole) onAdd(given);
    setEnds(whole ? { start: "", end: "" } : given);
  }
  return (
    <>
      <PointField
        label="Section from"
        value={ends.start}
        required={!!ends.end}
        onChange={(start) => settle({ ...ends, start })}
      />
      <PointField
        label="Section to"
        value={ends.end}
        required={!!ends.start}
        onChange={(end) => settle({ ...ends, end })}
      />
    </>
  );
}

/** A box by its edges. A half-filled one keeps the form from being sent. */
export function AreaFields({
  area,
  onChange,
}: {
  area?: Area | null;
  onChange: (area: Area | null) => void;
}) {
  const [edges, setEdges] = useState(area?.bbox?.map(String) ?? EDGES.map(() => ""));
  function settle(given: string[]) {
    setEdges(given);
    onChange(given.every(Boolean) ? { bbox: given.map(Number) as Box } : null);
  }
  return (
    <fieldset class="inbox-area">
      <legend class="muted">
        Area, in degrees. Or draw one on the <a href="/">map</a> and choose Subscribe.
      </legend>
      {EDGES.map(({ label, limit }, index) => (
        <Field key={label} label={label}>
          <input
            type="number"
            step="any"
            min={-limit}
            max={limit}
            required={edges.some(Boolean)}
            value={edges[index]}
            onInput={({ currentTarget: { value } }) =>
              setEdges(edges.map((old, at) => (at === index ? value : old)))
            }
            onChange={({ currentTarget: { value } }) =>
              settle(edges.map((old, at) => (at === index ? value : old)))
            }
          />
        </Field>
      ))}
    </fieldset>
  );
}

export function describeArea({ bbox, coordinates }: Area): string {
  if (!bbox) return `Area: drawn, with ${(coordinates?.[0]?.length ?? 1) - 1} corners`;
  const [west, south, east, north] = bbox;
  return `Area: ${west}° to ${east}° east, ${south}° to ${north}° north`;
}
