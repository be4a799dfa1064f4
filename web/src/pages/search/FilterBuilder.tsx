import { useState } from "preact/hooks";
import type { Parameter } from "../../search/catalogue";
import { ParameterField } from "../../search/ParameterField";
import { Field, Form, Options } from "../../ui/forms";
import { buildCondition, isNumeric, isOrder, isState, MEASURES, operatorsFor } from "./conditions";
import { COLLECTIONS, type Collection, refine, type Search } from "./query";

/** Values in which a code is only one field, and which are compared as a whole. */
const TYPED_WHOLE: string[] = ["distance_marks", "vehicle_impedance"];

interface Props {
  collection: Collection;
  search: Search;
  parameter?: Parameter;
}

/** Builds a condition. Its parameter is `filter` in the URL, so that a suggestion can open the builder. */
export function FilterBuilder({ collection, search, parameter }: Props) {
  return (
    <div class="filter-builder">
      <ParameterField
        label="Filter by a parameter"
        placeholder="Such as speed, gauge or platform height"
        value={parameter?.number ?? ""}
        elements={COLLECTIONS[collection].kinds}
        onChange={(filter) => refine({ filter })}
      />
      {parameter && <Condition key={parameter.number} parameter={parameter} search={search} />}
    </div>
  );
}

function Condition({ parameter, search }: { parameter: Parameter; search: Search }) {
  const operators = operatorsFor(parameter);
  const [operator, setOperator] = useState(operators[0]?.[0] ?? "=");
  async function add(_: unknown, data: FormData) {
    const values = data
      .getAll("value")
      .map((value) => String(value).trim())
      .filter(Boolean);
    if (!values.length && !isState(operator)) throw new Error("Choose a value.");
    refine({
      where: [...search.where, buildCondition(parameter.number, operator, values)],
      column: [...new Set([...search.column, parameter.number])],
      filter: null,
    });
  }
  return (
    <Form submit="Add filter" onSubmit={add}>
      <Field label="Condition">
        <select value={operator} onChange={(event) => setOperator(event.currentTarget.value)}>
          <Options of={operators} />
        </select>
      </Field>
      {!isState(operator) && <ValueControl parameter={parameter} ordering={isOrder(operator)} />}
    </Form>
  );
}

function ValueControl({ parameter, ordering }: { parameter: Parameter; ordering: boolean }) {
  if (parameter.type === "boolean") {
    return (
      <Field label="Value">
        <select name="value">
          <option value="Y">Yes</option>
          <option value="N">No</option>
        </select>
      </Field>
    );
  }
  if (parameter.codes.length && !ordering && !TYPED_WHOLE.includes(parameter.type)) {
    return (
      <fieldset class="code-choices">
        <legend>Any of</legend>
        <div>
          {parameter.codes.map(({ code, label }) => (
            <label key={code}>
              <input type="checkbox" name="value" value={code} /> {label}
            </label>
          ))}
        </div>
      </fieldset>
    );
  }
  const label =
    (ordering && MEASURES[parameter.type]) || (parameter.unit ? `Value (${parameter.unit})` : "Value");
  return (
    <Field label={label}>
      {ordering || isNumeric(parameter) ? (
        <input name="value" type="number" step="any" required />
      ) : (
        <input name="value" required />
      )}
    </Field>
  );
}
