import { api, body, type Schemas, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { type TimeQuery, timeQueryOf } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { formatKm, formatNumber, humanise } from "../../ui/format";
import { TimeAxes } from "../../ui/forms";
import { Page } from "../../ui/Page";
import { Await } from "../../ui/states";
import { TrackDiagram } from "./diagram/TrackDiagram";
import { Element, selectedDescription } from "./Element";
import { IncompleteUrl } from "./IncompleteUrl";
import { sectionsAt } from "./sections";
import { KeyFacts } from "./summary/KeyFacts";

const TYPE = "1.2.0.0.0.4";
const MAX_ADJOINING = 6;

export default function PointPage({ url }: PageProps) {
  const id = url.searchParams.get("id");
  return id?.trim() ? (
    <Point key={id} id={id} url={url} />
  ) : (
    <IncompleteUrl title="Operational point" lacks="the point’s ID" />
  );
}

function Point({ id, url }: { id: string; url: URL }) {
  const when = timeQueryOf(url);
  const params = { path: { id }, query: when };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/operational-points/{id}", { params, signal })),
    params,
  );
  const title = selectedDescription(loaded.data?.items, url)?.name || id;
  return (
    <Page title={title} kicker="Operational point" actions={<TimeAxes />}>
      <Element
        target={{ point: id }}
        loaded={loaded}
        essentials={(point) => (
          <>
            <KeyFacts detail={point} facts={factsOf(point)} positions={[[point.longitude, point.latitude]]}>
              <Adjoining id={id} when={when} />
              <div class="row">
                <a class="button small" href={links.route({ from: id, ...when })}>
                  Route from here
                </a>
                <a class="button small" href={links.route({ to: id, ...when })}>
                  Route to here
                </a>
              </div>
            </KeyFacts>
            <TrackDiagram id={point.id} dataset={point.dataset} />
          </>
        )}
      />
    </Page>
  );
}

function factsOf({ id, parameters, latitude, longitude }: Schemas["PointDetail"]) {
  const degrees = (value: number, signs: string) =>
    `${formatNumber(Math.abs(value), 4)}° ${signs[value < 0 ? 1 : 0]}`;
  return {
    ID: id,
    Type: humanise(parameters.find(({ number }) => number === TYPE)?.in_words ?? ""),
    Position:
      latitude !== null && longitude !== null && `${degrees(latitude, "NS")}, ${degrees(longitude, "EW")}`,
  };
}

function Adjoining({ id, when }: { id: string; when: TimeQuery }) {
  const query = { point: id, limit: MAX_ADJOINING, ...when };
  const loaded = useLoad((signal) => sectionsAt(query, signal), query);
  const beyond = (section: Schemas["SectionHit"]) =>
    section.start.trim() === id.trim()
      ? `To ${section.end_name || section.end}`
      : `From ${section.start_name || section.start}`;
  return (
    <Await loaded={loaded}>
      {({ items, total }) => (
        <div class="adjoining">
          <h2>Adjoining sections</h2>
          {!total && <p class="muted">No section of line ends here on this day.</p>}
          <ul>
            {items.map((section, index) => (
              <li key={index}>
                <a href={links.section(section, { dataset: section.dataset, ...when })}>{beyond(section)}</a>{" "}
                <small class="muted">
                  line {section.line}, {formatKm(section.length_km)}
                </small>
              </li>
            ))}
          </ul>
          {total > items.length && (
            <a href={withQuery("/search", { in: "sections", point: id, ...when })}>All {total} sections</a>
          )}
        </div>
      )}
    </Await>
  );
}
