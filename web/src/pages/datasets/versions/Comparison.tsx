import { ChangeBrowser } from "../../../changes/ChangeBrowser";
import { changesOfDataset } from "../../../changes/queries";
import { Card } from "../../../ui/Page";
import { apiPath, type TabProps } from "../dataset";
import { VersionField, versionIn } from "./VersionField";

export function Comparison({ dataset, url }: TabProps) {
  const to_version = versionIn(url, "to", dataset.version);
  const versions = { from_version: versionIn(url, "from", Math.max(to_version - 1, 0)), to_version };
  return (
    <Card>
      <div class="row">
        <VersionField dataset={dataset} label="From" name="from" value={versions.from_version} withEmpty />
        <VersionField dataset={dataset} label="To" name="to" value={to_version} />
      </div>
      <ChangeBrowser
        path={apiPath(dataset, "changes")}
        query={versions}
        load={(query) => changesOfDataset(dataset.name, { ...query, ...versions })}
      />
    </Card>
  );
}
