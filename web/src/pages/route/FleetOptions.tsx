import { humanise } from "../../ui/format";
import type { Fleet } from "./fleet";

/** The options of a choice among the organisation's trains and vehicles, and the examples. */
export function FleetOptions({ fleet }: { fleet?: Fleet }) {
  const groups = {
    "Your trains": fleet?.trains.map(({ id, train }) => [id, train.name]),
    "Your vehicles": fleet?.vehicles.map((each) => [each.id, each.vehicle.name]),
    Examples: fleet?.examples.map((each) => [each.name, `${humanise(each.name)} (${each.vehicle.name})`]),
  };
  return (
    <>
      {Object.entries(groups).map(
        ([label, options]) =>
          !!options?.length && (
            <optgroup key={label} label={label}>
              {options.map(([id, name]) => (
                <option key={id} value={id ?? ""}>
                  {name ?? "Unnamed"}
                </option>
              ))}
            </optgroup>
          ),
      )}
    </>
  );
}
