import { X } from "lucide-preact";
import type { Schemas } from "../../api/client";
import { ActionDropZone } from "../../ui/DropZone";
import { humanise, pluralise } from "../../ui/format";
import { Failure } from "../../ui/states";
import { useFleet } from "../route/fleet";
import { type Plan, readUpload } from "./plan";

interface Props {
  plan: Plan;
  change: (how: (plan: Plan) => Partial<Plan>) => void;
}

export function Uploads({ plan, change }: Props) {
  const without = (name: string, { uploads }: Plan) => uploads.filter((each) => each.name !== name);
  async function add(file: File) {
    const upload = await readUpload(file);
    // A file that is chosen again has been corrected, and takes the place of its old self.
    change((present) => ({ uploads: [...without(file.name, present), upload] }));
  }
  return (
    <>
      <ActionDropZone label="Drop a sheet of vehicles or of routes here" act={add} />
      <p class="muted">
        CSV or a workbook, or one vehicle as an ERATV export. Add as many files as you need.
      </p>
      {plan.uploads.map(({ name, vehicles, routes, problems, warnings }) => (
        <div key={name} class="stack">
          <div class="row">
            <strong class="fleet-name">{name}</strong>
            <span class="muted">
              {pluralise(vehicles.length, "vehicle")}, {pluralise(routes.length, "route")}
            </span>
            <button
              type="button"
              class="button quiet small"
              aria-label={`Remove ${name}`}
              onClick={() => change((present) => ({ uploads: without(name, present) }))}
            >
              <X size={16} aria-hidden />
            </button>
          </div>
          <Problems title="Left out of the check" look="bad" problems={problems} />
          <Problems title="Look at the columns" look="warn" problems={warnings} />
        </div>
      ))}
    </>
  );
}

export function Problems(props: { title: string; look: string; problems: Schemas["FleetProblem"][] }) {
  if (!props.problems.length) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list must scroll by keyboard
    <section class={`notice ${props.look} fleet-problems`} aria-label={props.title} tabIndex={0}>
      <strong role="status">
        {props.title}: {props.problems.length}
      </strong>
      <ul>
        {props.problems.map(({ source, detail }, index) => (
          <li key={index}>
            <b>{source}:</b> {detail}
          </li>
        ))}
      </ul>
    </section>
  );
}

export function KnownVehicles({ plan, change }: Props) {
  const { data: fleet, error, reload } = useFleet();
  const groups = {
    "Your trains": fleet?.trains.map(({ id, train }) => ({ id, name: train.name })),
    "Your vehicles": fleet?.vehicles.map(({ id, vehicle }) => ({ id, name: vehicle.name })),
    Examples: fleet?.examples.map(({ name }) => ({ id: name, name: humanise(name) })),
  };
  const choose = (ids: string[], isChosen: boolean) =>
    change(({ chosen }) => ({
      chosen: [...chosen.filter((each) => !ids.includes(each)), ...(isChosen ? ids : [])],
    }));
  return (
    <>
      <Failure error={error} retry={reload} />
      {Object.entries(groups).map(
        ([title, items]) =>
          !!items?.length && (
            <fieldset key={title} class="fleet-choices">
              <legend>{title}</legend>
              {[
                { name: "All", ids: items.map(({ id }) => id) },
                ...items.map(({ id, name }) => ({ name, ids: [id] })),
              ].map(({ name, ids }, index) => (
                <label key={index} class="row">
                  <input
                    type="checkbox"
                    checked={ids.every((id) => plan.chosen.includes(id))}
                    onChange={(event) => choose(ids, event.currentTarget.checked)}
                  />
                  {name ?? "Unnamed"}
                </label>
              ))}
            </fieldset>
          ),
      )}
    </>
  );
}
