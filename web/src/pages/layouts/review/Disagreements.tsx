/** Where the layout and the register differ, and the update that would align the register. */

import { links } from "../../../app/links";
import { navigate } from "../../../app/location";
import { mayWrite, useMe } from "../../../app/session";
import { send } from "../../../changes/submitting";
import { formatDate, pluralise } from "../../../ui/format";
import { ActionButton } from "../../../ui/forms";
import { Empty } from "../../../ui/states";
import { Table } from "../../../ui/Table";
import type { LayoutCheck } from "../model";

const ASPECTS: Record<LayoutCheck["disagreements"][number]["aspect"], string> = {
  reference: "Reference",
  speed: "Speed",
  etcs_level: "ETCS level",
  etcs_baseline: "ETCS baseline",
  etcs_version: "ETCS version",
  class_b_system: "Class B system",
  rbc: "RBC",
  big_metal_mass: "Big metal mass",
  signal: "Signal",
  tunnel: "Tunnel",
};

export function Disagreements({
  check: { dataset, dataset_version, on, disagreements, update },
}: {
  check: LayoutCheck;
}) {
  const me = useMe();
  if (!dataset) return <Empty title="The layout names no dataset, so nothing was compared." />;
  const compared = dataset_version
    ? `version ${dataset_version} of ${dataset}, as valid on ${formatDate(on)}`
    : `${dataset}, which is not published`;
  if (!disagreements.length) return <Empty title={`The layout agrees with ${compared}.`} />;
  const writes = mayWrite(me, dataset);
  const preview = async () => {
    const content = JSON.stringify(update);
    navigate(links.submission(await send({ dataset, kind: "update", content, options: { dry_run: true } })));
  };
  const mendable = pluralise(disagreements.filter((each) => each.mendable).length, "disagreement");
  return (
    <>
      <div class="notice">
        <span>
          Compared with {compared}.{" "}
          {update && `${writes ? "An update" : "The dataset's manager"} can settle ${mendable}.`}
        </span>
        {update && writes && (
          <ActionButton look="primary" act={preview}>
            Preview the update
          </ActionButton>
        )}
      </div>
      <Table
        label="Disagreements"
        rows={disagreements}
        columns={[
          { title: "About", cell: (row) => <span class="unbroken">{ASPECTS[row.aspect]}</span> },
          { title: "Where", cell: (row) => row.element },
          { title: "The layout says", cell: (row) => row.in_layout },
          { title: "The register says", cell: (row) => row.in_register },
          {
            title: "Mend",
            cell: (row) =>
              row.mendable ? (
                <span class="badge info">In the update</span>
              ) : (
                <div class="prose">{row.message}</div>
              ),
          },
        ]}
      />
    </>
  );
}
