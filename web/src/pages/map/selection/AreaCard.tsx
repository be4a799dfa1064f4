/** What lies in the selected area, to read and to download. */

import { withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import { setQuery, timeQueryOf, useUrl } from "../../../app/location";
import { DownloadLink } from "../../../ui/downloads";
import { formatKm, formatNumber } from "../../../ui/format";
import { Await, Empty, ValidityNotice } from "../../../ui/states";
import { Pager } from "../../../ui/Table";
import { scopeOf } from "../view";
import { searchElements } from "./queries";
import { SideCard } from "./SideCard";

const LISTS = { sections: "Sections", "operational-points": "Operational points" };
const FORMATS = { csv: "CSV", xlsx: "Excel", geojson: "GeoJSON" };

export function AreaCard({ polygon }: { polygon: string }) {
  const url = useUrl();
  const list = url.searchParams.get("list") === "operational-points" ? "operational-points" : "sections";
  const filter = { ...scopeOf(url), polygon };
  const query = { ...filter, limit: 50, cursor: url.searchParams.get("cursor") ?? undefined };
  const loaded = useLoad((signal) => searchElements(list, query, signal), [list, query]);
  return (
    <SideCard label="Selected area">
      <div class="row">
        {Object.entries(LISTS).map(([name, label]) => (
          <button
            key={name}
            type="button"
            class="button small"
            aria-pressed={name === list}
            onClick={() => setQuery({ list: name, cursor: null })}
          >
            {label}
          </button>
        ))}
        <a class="button small" href={withQuery("/inbox", { tab: "subscriptions", area: polygon })}>
          Subscribe
        </a>
      </div>
      <Await loaded={loaded}>
        {(page) =>
          page.other_days ? (
            <ValidityNotice days={page.other_days} />
          ) : !page.total ? (
            <Empty title="Nothing lies in this area." />
          ) : (
            <>
              <div class="heading">
                <h2>{formatNumber(page.total)} found</h2>
                <div class="row">
                  {Object.entries(FORMATS).map(([format, label]) => (
                    <DownloadLink
                      key={format}
                      class="button small"
                      href={withQuery(`/api/v1/${list}`, { ...filter, format })}
                    >
                      {label}
                    </DownloadLink>
                  ))}
                </div>
              </div>
              <ul class="map-list">
                {page.items.map((item, index) => {
                  const context = { ...timeQueryOf(url), dataset: item.dataset };
                  return "id" in item ? (
                    <li key={index}>
                      <a href={links.point(item.id, context)}>{item.name ?? item.id}</a>
                      <span class="muted numeric">{item.id}</span>
                    </li>
                  ) : (
                    <li key={index}>
                      <a href={links.section(item, context)}>
                        {item.start_name ?? item.start} – {item.end_name ?? item.end}
                      </a>
                      <span class="muted numeric">{formatKm(item.length_km)}</span>
                    </li>
                  );
                })}
              </ul>
              <Pager page={page} />
            </>
          )
        }
      </Await>
    </SideCard>
  );
}
