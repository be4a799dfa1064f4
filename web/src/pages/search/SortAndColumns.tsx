import { X } from "lucide-preact";
import { type Catalogue, findParameter } from "../../search/catalogue";
import { ParameterField } from "../../search/ParameterField";
import { Field, Options } from "../../ui/forms";
import { COLLECTIONS, type Collection, refine, type Search, toggled } from "./query";

/** The order of the result, and the parameters that it shows. */
export function SortAndColumns(props: { collection: Collection; search: Search; catalogue?: Catalogue }) {
  const { column, sort = "", q, line } = props.search;
  const nameOf = (name: string) => findParameter(props.catalogue, name)?.name ?? name;
  const orders = new Map([
    ["", q ? "Best match" : "ID"],
    ["name", "Name, A to Z"],
    ["-name", "Name, Z to A"],
  ]);
  if (line) orders.set("kilometre", "Kilometre");
  for (const name of column) {
    orders.set(`-${name}`, `${nameOf(name)}, highest first`).set(name, `${nameOf(name)}, lowest first`);
  }
  if (!orders.has(sort)) orders.set(sort, nameOf(sort));
  const remove = (name: string) =>
    refine({ column: toggled(column, name), sort: sort.replace(/^-/, "") === name ? null : sort });
  return (
    <div class="row arrangement">
      <Field label="Sort by">
        <select value={sort} onChange={(event) => refine({ sort: event.currentTarget.value })}>
          <Options of={[...orders]} />
        </select>
      </Field>
      <ParameterField
        label="Add a column"
        value=""
        elements={COLLECTIONS[props.collection].kinds}
        onChange={(number) => refine({ column: [...new Set([...column, number])] })}
      />
      {column.map((name) => (
        <button
          key={name}
          type="button"
          class="filter-chip plain"
          aria-label={`Remove column: ${nameOf(name)}`}
          onClick={() => remove(name)}
        >
          {nameOf(name)} <X size={14} aria-hidden />
        </button>
      ))}
    </div>
  );
}
