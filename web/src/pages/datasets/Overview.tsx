import { links } from "../../app/links";
import { navigate, timeQueryOf } from "../../app/location";
import { StructureEdits } from "../../changes/structure/StructureEdits";
import { TOPOLOGY_KINDS } from "../../search/topology";
import { Figures } from "../../ui/DescriptionList";
import { formatKm, formatNumber } from "../../ui/format";
import { TimeAxes } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await } from "../../ui/states";
import { type TabProps, useQuality } from "./dataset";
import { formatPercent } from "./quality/Completeness";
import { Interoperability } from "./quality/Interoperability";

function Topology({ dataset: { name, counts }, url }: TabProps) {
  const search = (kind?: string) => links.topologySearch({ dataset: name, kind, ...timeQueryOf(url) });
  const figures = Object.entries(TOPOLOGY_KINDS).flatMap(([kind, [plural, key]]) => {
    const label = kind === "signal" ? "Free-standing signals" : plural;
    const count = counts[key];
    return count
      ? [
          [
            label,
            <a key={kind} href={search(kind)}>
              {formatNumber(count)}
              <span class="hidden-label"> {label}</span>
            </a>,
          ],
        ]
      : [];
  });
  if (!figures.length) return null;
  return (
    <Card
      title="Track-level network"
      actions={
        <a class="button small" href={search()}>
          Search it
        </a>
      }
    >
      <Figures figures={Object.fromEntries(figures)} />
    </Card>
  );
}

export function Overview({ dataset, url }: TabProps) {
  const quality = useQuality(dataset, timeQueryOf(url));
  const of = (name: keyof typeof dataset.counts) => formatNumber(dataset.counts[name] ?? 0);
  return (
    <>
      <Card
        title="What it holds"
        actions={
          <StructureEdits
            dataset={dataset.name}
            onPublished={() => navigate(links.dataset(dataset.name, "versions"))}
          />
        }
      >
        <Figures
          figures={{
            "Operational points": of("operational_points"),
            "Sections of line": of("sections"),
            "Tracks of sections": of("section_tracks"),
            "Tracks in points": of("point_tracks"),
            Platforms: of("platforms"),
            Sidings: of("sidings"),
            Tunnels: of("tunnels"),
          }}
        />
      </Card>
      <Topology dataset={dataset} url={url} />
      <Card title="The network" actions={<TimeAxes />}>
        <Await loaded={quality}>
          {({ interoperability, completeness, border_points }) => (
            <Figures
              figures={{
                "Length of lines": formatKm(interoperability.line_km, 0),
                "Length of tracks": formatKm(interoperability.track_km, 0),
                "Border points": formatNumber(border_points.length),
                "Due values given": formatPercent(completeness.share_of_due),
              }}
            />
          )}
        </Await>
      </Card>
      {quality.data && <Interoperability measured={quality.data.interoperability} />}
    </>
  );
}
