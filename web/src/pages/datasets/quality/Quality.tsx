import { type Schemas, withQuery } from "../../../api/client";
import { links } from "../../../app/links";
import { type TimeQuery, timeQueryOf } from "../../../app/location";
import { HARMS } from "../../../changes/Findings";
import { FindingsCard } from "../../../changes/FindingsCard";
import { findingsOfDataset } from "../../../changes/queries";
import { Figures } from "../../../ui/DescriptionList";
import { DownloadButton } from "../../../ui/downloads";
import { formatDate, formatKm, formatNumber, humanise, pluralise } from "../../../ui/format";
import { TimeAxes } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { apiPath, type TabProps, useQuality } from "../dataset";
import { Completeness, formatPercent } from "./Completeness";
import { Bars, ExpandableList } from "./charts";
import { Interoperability } from "./Interoperability";

type Report = Schemas["QualityReport"];

export function Quality({ dataset, url }: TabProps) {
  const when = timeQueryOf(url);
  const { known_at } = when;
  const loaded = useQuality(dataset, when);
  const report = loaded.data;
  return (
    <>
      <Card
        title="At a glance"
        actions={
          <>
            <TimeAxes />
            <DownloadButton
              href={withQuery(apiPath(dataset, "quality"), { ...when, format: "xlsx" })}
              label="Report as XLSX"
            />
          </>
        }
      >
        <Await loaded={loaded}>
          {({ completeness, findings, connectivity, one_sided_border_points }) => (
            <Figures
              figures={{
                "Due values given": formatPercent(completeness.share_of_due),
                "Overdue values": formatNumber(completeness.overdue),
                Findings: formatNumber(findings.reduce((sum, rule) => sum + rule.count, 0)),
                "Separate networks": formatNumber(connectivity.parts),
                "One-sided border points": formatNumber(one_sided_border_points.length),
              }}
            />
          )}
        </Await>
      </Card>
      {report && (
        <>
          <div class="grid">
            <Card title="Findings by rule">
              {report.findings.length ? (
                <Bars
                  bars={report.findings.map((rule) => ({
                    label: `${HARMS[rule.harm].label}: ${humanise(rule.rule).toLowerCase()}`,
                    value: rule.count,
                    text: formatNumber(rule.count),
                    look: rule.harm === "harmless" ? "unstated" : "warn",
                  }))}
                />
              ) : (
                <p class="muted">None.</p>
              )}
            </Card>
            <Validity validity={report.validity} />
            <Connections report={report} when={when} />
          </div>
          <Completeness parameters={report.completeness.parameters} />
          <Interoperability measured={report.interoperability} />
          <FindingsCard
            path={apiPath(dataset, "findings")}
            query={{ known_at }}
            load={(limit) => findingsOfDataset(dataset.name, { limit, known_at })}
          />
        </>
      )}
    </>
  );
}

function Validity({ validity: { operational_points, sections, last_lapsed_on } }: Pick<Report, "validity">) {
  const bars = Object.entries({ Points: operational_points, Sections: sections }).flatMap(([noun, counts]) =>
    Object.entries(counts)
      .filter(([state, value]) => value || state === "valid")
      .map(([state, value]) => ({
        label: `${noun} ${humanise(state).toLowerCase()}`,
        value,
        text: formatNumber(value),
        look: state === "valid" ? "" : "warn",
      })),
  );
  return (
    <Card title="Validity">
      <Bars bars={bars} />
      {last_lapsed_on && <p class="muted">The last to lapse was valid until {formatDate(last_lapsed_on)}.</p>}
    </Card>
  );
}

function Connections({ report, when }: { report: Report; when: TimeQuery }) {
  const { connectivity, one_sided_border_points: oneSided, dataset } = report;
  const { disconnected_parts: parts, points_on_no_section: alone } = connectivity;
  const link = (id: string, name?: string | null) => (
    <a href={links.point(id, { dataset, ...when })}>{name ?? id}</a>
  );
  return (
    <Card title="Connections">
      <h3>Cut off from the main network</h3>
      {parts.length ? (
        <ExpandableList
          look="short-list"
          first={4}
          items={parts.map(({ operational_points, length_km, examples: [first] }, index) => (
            <li key={index}>
              {pluralise(operational_points, "point")} and {formatKm(length_km)}{" "}
              {first && <>around {link(first)}</>}
            </li>
          ))}
        />
      ) : (
        <p class="muted">No section is cut off.</p>
      )}
      {alone > 0 && <p class="muted">On no section: {pluralise(alone, "point")}.</p>}
      <h3>Border points that no neighbour has</h3>
      {oneSided.length ? (
        <ExpandableList
          look="short-list"
          first={4}
          items={oneSided.map(({ id, name }) => <li key={id}>{link(id, name)}</li>)}
        />
      ) : (
        <p class="muted">None.</p>
      )}
    </Card>
  );
}
