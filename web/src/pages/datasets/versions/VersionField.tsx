import { api, body } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { setQuery } from "../../../app/location";
import { formatTime } from "../../../ui/format";
import { Field } from "../../../ui/forms";
import type { Dataset } from "../dataset";

export function versionIn(url: URL, name: string, otherwise: number): number {
  const given = url.searchParams.get(name) ?? "";
  return /^\d+$/.test(given) ? Number(given) : otherwise;
}

interface Props {
  dataset: Dataset;
  label: string;
  /** Its name in the URL. */
  name: string;
  value: number;
  withEmpty?: boolean;
}

export function VersionField({ dataset, label, name, value, withEmpty }: Props) {
  const params = { path: { name: dataset.name }, query: { limit: 1000 } };
  const { data } = useLoad(() => body(api.GET("/api/v1/datasets/{name}/versions", { params })), params);
  const dates = new Map(data?.items.map((each) => [each.version, ` · ${formatTime(each.published_at)}`]));
  const versions = Array.from({ length: dataset.version }, (_, index) => dataset.version - index);
  return (
    <Field label={label}>
      <select
        value={value}
        onChange={(event) => setQuery({ [name]: event.currentTarget.value, cursor: null })}
      >
        {versions.map((version) => (
          <option key={version} value={version}>{`Version ${version}${dates.get(version) ?? ""}`}</option>
        ))}
        {withEmpty && <option value={0}>Before the first version</option>}
      </select>
    </Field>
  );
}
