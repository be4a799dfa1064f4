/** The card of a selected element of the track-level network. */

import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { links } from "../../../app/links";
import type { TimeQuery } from "../../../app/location";
import { DescriptionList } from "../../../ui/DescriptionList";
import { humanise } from "../../../ui/format";
import { Await } from "../../../ui/states";
import { SideCard } from "./SideCard";

interface Props {
  kind: string;
  element: string;
  dataset?: string;
  when: TimeQuery;
}

export function ElementCard({ kind, element, dataset, when }: Props) {
  const query = { kind: kind as Schemas["Kind"] & "switch", id: element, dataset, ...when };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/topology/lookup", { params: { query }, signal })),
    query,
  );
  return (
    <SideCard label="Details" kicker={humanise(kind)}>
      <Await loaded={loaded}>
        {({ items: [own] }) =>
          own && (
            <>
              <h2>{own.name}</h2>
              {own.in_words && <p>{own.in_words}</p>}
              <DescriptionList
                class="map-list"
                termClass="muted"
                entries={[
                  ["ID", own.short_id],
                  ["Dataset", own.dataset],
                ]}
              />
              <a
                class="button primary"
                href={links.topology(own.kind, own.id, { dataset: own.dataset, ...when })}
              >
                All details
              </a>
            </>
          )
        }
      </Await>
    </SideCard>
  );
}
