import { setQuery } from "../../../app/location";
import { Field } from "../../../ui/forms";
import { ABSENCE_LABELS, type Display } from "./rows";

const LANGUAGES = { en: "English", cs: "Čeština", sk: "Slovenčina", hu: "Magyar", pl: "Polski" };
const STORAGE_KEY = "rinf.parameter-language";

// A browser may refuse storage, and then the URL alone holds the choice.
function storedLanguage(language?: string): string | null {
  try {
    if (language) localStorage.setItem(STORAGE_KEY, language);
    return localStorage.getItem(STORAGE_KEY);
  } catch {
    return null;
  }
}

export function optionsOf({ searchParams }: URL): Omit<Display, "catalogue"> {
  const language = searchParams.get("lang") ?? storedLanguage() ?? "";
  return {
    language: Object.hasOwn(LANGUAGES, language) ? language : "en",
    hidden: searchParams.getAll("hide"),
    filter: searchParams.get("find") ?? "",
    submitted: searchParams.has("submitted"),
  };
}

const set = (changes: Parameters<typeof setQuery>[0]) => setQuery(changes, { replace: true });

export function DisplayOptions({ display: { filter, language, hidden, submitted } }: { display: Display }) {
  return (
    <div class="row display-options">
      <Field label="Filter this page">
        <input
          type="search"
          placeholder="Parameter, value or “Track 1”"
          value={filter}
          onInput={(event) => set({ find: event.currentTarget.value })}
        />
      </Field>
      <Field label="Parameter names">
        <select
          value={language}
          onChange={({ currentTarget: { value } }) => {
            storedLanguage(value);
            set({ lang: value });
          }}
        >
          {Object.entries(LANGUAGES).map(([code, name]) => (
            <option key={code} value={code} lang={code}>
              {name}
            </option>
          ))}
        </select>
      </Field>
      <fieldset class="row">
        <legend>Show</legend>
        {Object.entries(ABSENCE_LABELS).map(([state, label]) => (
          <label key={state}>
            <input
              type="checkbox"
              checked={!hidden.includes(state)}
              onChange={() =>
                set({
                  hide: hidden.includes(state) ? hidden.filter((each) => each !== state) : [...hidden, state],
                })
              }
            />{" "}
            <span data-state={state}>{label}</span>
          </label>
        ))}
        <label>
          <input
            type="checkbox"
            checked={submitted}
            onChange={() => set({ submitted: submitted ? null : "yes" })}
          />{" "}
          Text as submitted
        </label>
      </fieldset>
    </div>
  );
}
