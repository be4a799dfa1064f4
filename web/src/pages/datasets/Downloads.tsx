import { Download } from "lucide-preact";
import { useState } from "preact/hooks";
import { Problem, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { setQuery, timeQueryOf } from "../../app/location";
import { ParameterField } from "../../search/ParameterField";
import { DownloadButton, DownloadLink } from "../../ui/downloads";
import { Field, TimeAxes } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await } from "../../ui/states";
import { apiPath, type TabProps } from "./dataset";
import { Handover } from "./Handover";
import { Certificate, SealButton } from "./Sealing";
import { VersionField, versionIn } from "./versions/VersionField";

const FORMATS: Record<string, [name: string, use: string]> = {
  xml: ["RINF XML", "The exchange format, as it was submitted"],
  json: ["JSON", "Everything that the register holds"],
  turtle: ["Turtle", "RDF, to read and edit"],
  ntriples: ["N-Triples", "The same triples, one a line, to load into a store"],
};
const RDF_FORMATS = ["turtle", "ntriples"];
const SEALED_FORMATS = ["xml", "json", "turtle"] as const;
const SHORT_NAMES = ["ttl", "nt"];

/** Reads the available export formats from the register's OpenAPI document. */
async function exportFormats(signal: AbortSignal): Promise<string[]> {
  const response = await fetch("/api/v1/openapi.json", { signal });
  if (!response.ok) throw new Problem(response.status);
  const { paths, components } = await response.json();
  const { schema } = paths["/api/v1/datasets/{name}/export"].get.parameters.find(
    ({ name }: { name: string }) => name === "format",
  );
  const names: string[] = (schema.$ref ? components.schemas[schema.$ref.split("/").pop()] : schema).enum;
  return names.filter((name) => !SHORT_NAMES.includes(name));
}

export function Downloads({ dataset, url }: TabProps) {
  const formats = useLoad(exportFormats, null);
  const version = versionIn(url, "version", dataset.version);
  const vocabulary = url.searchParams.get("vocabulary") === "3.1" ? "3.1" : "3.0";
  return (
    <>
      <Card
        title="The whole dataset"
        actions={
          <>
            <VersionField dataset={dataset} label="Version" name="version" value={version} />
            <Field label="ERA's vocabulary">
              <select
                value={vocabulary}
                onChange={(event) => setQuery({ vocabulary: event.currentTarget.value })}
              >
                <option value="3.0">3.0</option>
                <option value="3.1">3.1</option>
              </select>
            </Field>
          </>
        }
      >
        <Await loaded={formats}>
          {(names) => (
            <div class="export-formats">
              {names.map((format) => {
                const [name, use] = FORMATS[format] ?? [format.toUpperCase(), ""];
                const rdf = RDF_FORMATS.includes(format) ? { vocabulary } : null;
                return (
                  <DownloadLink
                    key={format}
                    href={withQuery(apiPath(dataset, "export"), { format, version, ...rdf })}
                  >
                    <Download size={18} aria-hidden />
                    <strong>{name}</strong>
                    <small class="muted">{rdf ? `${use}. Vocabulary ${vocabulary}` : use}</small>
                  </DownloadLink>
                );
              })}
            </div>
          )}
        </Await>
        <div class="row">
          {SEALED_FORMATS.map((format) => (
            <SealButton
              key={format}
              order={{
                export: {
                  dataset: dataset.name,
                  format,
                  version,
                  ...(format === "turtle" && { vocabulary }),
                },
              }}
            >
              Seal as {FORMATS[format]?.[0]}
            </SealButton>
          ))}
        </div>
      </Card>
      <div class="grid">
        <Handover path={apiPath(dataset, "handover")} version={version} />
        <Template path={apiPath(dataset, "template")} />
        <Card title="Network statement">
          <p class="muted">
            The description of the infrastructure: its figures, and each line with its sections.
          </p>
          <TimeAxes />
          <div class="row">
            <DownloadButton
              href={withQuery(apiPath(dataset, "network-statement"), { ...timeQueryOf(url) })}
              label="PDF"
            />
            <SealButton order={{ network_statement: { dataset: dataset.name, ...timeQueryOf(url) } }}>
              Seal the statement
            </SealButton>
          </div>
        </Card>
        <Certificate dataset={dataset.name} />
      </div>
    </>
  );
}

function Template({ path }: { path: string }) {
  const [parameter, setParameter] = useState("");
  const [line, setLine] = useState("");
  return (
    <Card title="Template for an update">
      <p class="muted">
        The present values, one a row, to edit and submit. Narrow a large network to a parameter or a line.
      </p>
      <div class="pair">
        <ParameterField label="Parameter" value={parameter} onChange={setParameter} placeholder="All" />
        <Field label="Line">
          <input placeholder="All" value={line} onInput={(event) => setLine(event.currentTarget.value)} />
        </Field>
      </div>
      <div class="row">
        {["xlsx", "csv"].map((format) => (
          <DownloadButton
            key={format}
            href={withQuery(path, { format, parameter, line })}
            label={format.toUpperCase()}
          />
        ))}
        {parameter && (
          <button type="button" class="button quiet" onClick={() => setParameter("")}>
            All parameters
          </button>
        )}
      </div>
    </Card>
  );
}
