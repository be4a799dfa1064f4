import type { Schemas } from "../../../api/client";
import { setQuery, useUrl } from "../../../app/location";
import { Options } from "../../../ui/forms";
import { VERDICTS } from "../../route/verdicts";

const CHOICES: Schemas["Verdict"][] = ["no_route", "incompatible", "unknown", "restricted", "compatible"];

/** The verdict in the address, as the API's filter takes it. */
export function useVerdictFilter(): Schemas["Verdict"][] {
  const given = useUrl().searchParams.get("verdict")?.replace("-", "_");
  return CHOICES.filter((each) => each === given);
}

export function VerdictFilter() {
  const [chosen = ""] = useVerdictFilter();
  return (
    <label class="row">
      Verdict
      <select
        value={chosen}
        onChange={(event) => setQuery({ verdict: event.currentTarget.value || null, cursor: null })}
      >
        <Options of={[["", "Any"], ...CHOICES.map((each) => [each, VERDICTS[each].label])]} />
      </select>
    </label>
  );
}
