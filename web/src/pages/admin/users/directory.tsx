/** Every user and organisation, for lists that name them and for choosing one. */

import { api, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { fetchAllPages } from "../../../api/paging";
import { setQuery, useUrl } from "../../../app/location";
import { Field } from "../../../ui/forms";

export type Organisation = Schemas["Organisation"];
export type User = Schemas["User"];

export function useDirectory() {
  return useLoad(async (signal) => {
    const options = (cursor?: string) => ({ params: { query: { cursor, limit: 1000 } }, signal });
    const [users, organisations] = await Promise.all([
      fetchAllPages(({ cursor }) => api.GET("/api/v1/users", options(cursor))),
      fetchAllPages(({ cursor }) => api.GET("/api/v1/organisations", options(cursor))),
    ]);
    const names = new Map([...users, ...organisations].map(({ id, name }) => [id, name ?? "Erased user"]));
    return { users, organisations, names };
  }, null);
}

export function OrganisationField(props: {
  organisations: Organisation[];
  initial?: string;
  otherwise?: string;
}) {
  return (
    <Field label="Organisation">
      <select name="organisation" required={!props.otherwise}>
        <option value="">{props.otherwise ?? "Choose one"}</option>
        {props.organisations.map(({ id, name }) => (
          <option key={id} value={id} selected={id === props.initial}>
            {name}
          </option>
        ))}
      </select>
    </Field>
  );
}

/** Returns a search box, whose text is kept in the URL, and a predicate for the texts that match it. */
export function useSearchFilter(label: string) {
  const sought = useUrl().searchParams.get("q") ?? "";
  return {
    matches: (...texts: (string | null | undefined)[]) =>
      texts.join(" ").toLowerCase().includes(sought.trim().toLowerCase()),
    box: (
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={sought}
        onInput={(event) => setQuery({ q: event.currentTarget.value }, { replace: true })}
      />
    ),
  };
}
