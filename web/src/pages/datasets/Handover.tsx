import { useState } from "preact/hooks";
import { withQuery } from "../../api/client";
import { DownloadButton } from "../../ui/downloads";
import { Field } from "../../ui/forms";
import { Card } from "../../ui/Page";

const MOST_VERSIONS = 1000;

export function Handover({ path, version }: { path: string; version: number }) {
  const [chosen, setChosen] = useState(0);
  const earlier = Array.from(
    { length: Math.min(version - 1, MOST_VERSIONS) },
    (_, index) => version - 1 - index,
  );
  const since = earlier.includes(chosen) ? chosen : null;
  return (
    <Card title="Handover to ERA">
      <p class="muted">
        Version {version} as Turtle in vocabulary 3.1, with a readiness report: what ERA's shapes will refuse,
        and how to mend it.
      </p>
      {earlier.length > 0 && (
        <Field label="Triples to remove and add">
          <select value={since ?? 0} onChange={(event) => setChosen(Number(event.currentTarget.value))}>
            <option value={0}>None: the whole dataset only</option>
            {earlier.map((each) => (
              <option key={each} value={each}>{`Since version ${each}`}</option>
            ))}
          </select>
        </Field>
      )}
      <div class="row">
        <DownloadButton href={withQuery(path, { version, since })} label="Download the handover" />
      </div>
    </Card>
  );
}
