import { useState } from "preact/hooks";
import { api, body, rawFileBody, type Schemas } from "../../api/client";
import { DescriptionList } from "../../ui/DescriptionList";
import { ActionDropZone } from "../../ui/DropZone";
import { formatTime, humanise } from "../../ui/format";
import { Card, Page } from "../../ui/Page";
import { SealedVerdict, signatoryOf } from "./result/Sealed";

export default function Verify() {
  const [result, setResult] = useState<Schemas["Verification"] & { file: string }>();

  async function verify(file: File) {
    setResult(undefined);
    const found = await body(api.POST("/api/v1/sealed-exports/verification", rawFileBody(file)));
    setResult({ ...found, file: file.name });
  }

  const statement = result?.valid && result.statement;
  return (
    <Page
      narrow
      title="Verify a sealed file"
      lead="See whether this register issued it, and whether it has changed."
    >
      <ActionDropZone label="Drop a sealed PDF, XLSX, JSON or ZIP file here" act={verify} />
      {result && (
        <Card title={result.file}>
          <div class={`notice stacked ${result.valid ? "good" : "bad"}`} role="status">
            <strong>{humanise(result.outcome)}</strong>
            <p>{result.message}</p>
          </div>
          {result.revoked_at && (
            <p>
              The key <code class="fingerprint">{result.fingerprint}</code> was revoked on{" "}
              {formatTime(result.revoked_at)}.
            </p>
          )}
          {statement && (
            <DescriptionList
              class="stack"
              entries={Object.entries({
                Title: statement.title,
                ...(statement.kind === "check" && {
                  Verdict: statement.verdict ? (
                    <SealedVerdict verdict={statement.verdict} />
                  ) : (
                    "Stated in the file. A seal of this age does not repeat it."
                  ),
                }),
                ...(statement.signed_off_by && { "Signed off by": signatoryOf(statement.signed_off_by) }),
                Issued: formatTime(statement.issued_at),
                Datasets: Object.entries(statement.dataset_versions)
                  .map(([name, version]) => `${name}, version ${version}`)
                  .join("; "),
                "Fingerprint of the key": <code class="fingerprint">{result.fingerprint}</code>,
              })}
            />
          )}
        </Card>
      )}
    </Page>
  );
}
