import { api, body, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links, type SectionName } from "../../app/links";
import { type TimeQuery, timeQueryOf } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { formatKm } from "../../ui/format";
import { TimeAxes } from "../../ui/forms";
import { Page } from "../../ui/Page";
import { Element, selectedDescription } from "./Element";
import { IncompleteUrl } from "./IncompleteUrl";
import { sectionsAt } from "./sections";
import { KeyFacts } from "./summary/KeyFacts";

export default function SectionPage({ url }: PageProps) {
  const [line, start, end] = ["line", "start", "end"].map((name) => url.searchParams.get(name));
  if (!start || !end) return <IncompleteUrl title="Section of line" lacks="the section’s start or end" />;
  const section = { line: line ?? "", start, end };
  return <Section key={JSON.stringify(section)} section={section} url={url} />;
}

/** Loads the names and positions of a section's ends by a search, which is cheaper than loading both points. */
async function endsOf({ line, start, end }: SectionName, when: TimeQuery, signal: AbortSignal) {
  const query = { line: line || undefined, point: start, limit: 200, ...when };
  const { items } = await sectionsAt(query, signal);
  return items.filter((hit) => hit.start.trim() === start.trim() && hit.end.trim() === end.trim());
}

function Section({ section, url }: { section: SectionName; url: URL }) {
  const when = timeQueryOf(url);
  const query = { ...section, ...when };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/sections/lookup", { params: { query }, signal })),
    query,
  );
  const dataset = selectedDescription(loaded.data?.items, url)?.dataset;
  const hits = useLoad((signal) => endsOf(section, when, signal), query).data;
  const ends = hits?.find((hit) => hit.dataset === dataset);
  const [from, to] = [ends?.start_name ?? section.start, ends?.end_name ?? section.end];
  const wholeLine = withQuery("/search", {
    in: "sections",
    line: section.line,
    dataset,
    sort: "kilometre",
    ...when,
  });
  return (
    <Page title={`${from} – ${to}`} kicker="Section of line" actions={<TimeAxes />}>
      <Element
        target={{ section }}
        loaded={loaded}
        essentials={(detail) => (
          <KeyFacts
            detail={detail}
            positions={[
              [ends?.start_longitude, ends?.start_latitude],
              [ends?.end_longitude, ends?.end_latitude],
            ]}
            facts={{
              From: <a href={links.point(section.start, when)}>{from}</a>,
              To: <a href={links.point(section.end, when)}>{to}</a>,
              Line: section.line && <a href={wholeLine}>{section.line}</a>,
              Length: formatKm(detail.length_km, 3),
              Tracks: detail.parts.filter(({ kind }) => kind === "section_track").length,
              "Infrastructure manager": detail.manager,
            }}
          />
        )}
      />
    </Page>
  );
}
