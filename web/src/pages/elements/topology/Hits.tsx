import { timeQueryOf, useUrl } from "../../../app/location";
import { describeHit, hitLink, type TopologyHit } from "../../../search/topology";
import { formatValidity } from "../../../ui/format";
import { type Column, Table } from "../../../ui/Table";

export function Hits({ label, hits }: { label: string; hits: TopologyHit[] }) {
  const when = timeQueryOf(useUrl());
  const columns: Column<TopologyHit>[] = [
    {
      title: "Name",
      cell: (hit) => (
        <>
          <a href={hitLink(hit, when)}>{hit.name || "Unnamed"}</a>{" "}
          {hit.short_id !== hit.name && <small class="muted">{hit.short_id}</small>}
        </>
      ),
    },
    { title: "Kind", cell: describeHit },
    { title: "Description", cell: ({ in_words }) => in_words.charAt(0).toUpperCase() + in_words.slice(1) },
    { title: "Dataset", cell: ({ dataset }) => dataset },
  ];
  if (hits.some(formatValidity)) columns.push({ title: "Valid", cell: formatValidity });
  return <Table label={label} columns={columns} rows={hits} />;
}
