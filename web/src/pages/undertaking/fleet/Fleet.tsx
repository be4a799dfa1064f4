import { useState } from "preact/hooks";
import { api, body, withQuery } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { setQuery, useUrl } from "../../../app/location";
import { ActionDropZone } from "../../../ui/DropZone";
import { formatNumber, humanise } from "../../../ui/format";
import { ActionButton, Dialog } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty, Failure } from "../../../ui/states";
import { Table } from "../../../ui/Table";
import { useFleet, vehicleName } from "../../route/fleet";
import { Editor, NEW_TRAIN, NEW_VEHICLE } from "./Editor";
import { AlreadySaved, importFile, type KnownFile } from "./Import";
import "./fleet.css";

const measure = (value: number | null | undefined, unit: string) =>
  value ? `${formatNumber(value, 1)} ${unit}` : "–";

export function Fleet() {
  const loaded = useFleet();
  const { data: fields, error } = useLoad(() => body(api.GET("/api/v1/vehicle-fields")), null);
  const { searchParams } = useUrl();
  const edited = searchParams.get("vehicle");
  const [again, setAgain] = useState<KnownFile>();

  function open(vehicle: string | null) {
    setAgain(undefined);
    setQuery({ vehicle, field: null }, { replace: true });
  }

  function close() {
    open(null);
    loaded.reload();
  }

  async function take(file: File) {
    const { id, recognised } = await importFile(file, "keep");
    if (recognised) setAgain({ file, known: recognised });
    else open(id);
  }

  const actions = (kind: "vehicles" | "trains", id: string) => (
    <div class="row actions">
      <a class="button small" href={withQuery("/route", { vehicle: id })}>
        Plan a route
      </a>
      <button type="button" class="button small" onClick={() => open(id)}>
        Edit
      </button>
      <ActionButton
        look="small danger"
        confirm="Delete it for your whole organisation?"
        act={() => api.DELETE(`/api/v1/${kind}/{id}`, { params: { path: { id } } }).then(loaded.reload)}
      >
        Delete
      </ActionButton>
    </div>
  );

  return (
    <Await loaded={loaded}>
      {(fleet) => (
        <>
          <Failure error={error} />
          <Card
            title="Vehicles"
            actions={
              <button type="button" class="button primary" onClick={() => open(NEW_VEHICLE)}>
                New vehicle
              </button>
            }
          >
            {fleet.vehicles.length > 0 && (
              <Table
                label="Vehicles"
                rows={fleet.vehicles}
                columns={[
                  { title: "Name", cell: (each) => each.vehicle.name ?? "Unnamed" },
                  {
                    title: "Speed",
                    numeric: true,
                    cell: (each) => measure(each.vehicle.max_speed_kmh, "km/h"),
                  },
                  { title: "Length", numeric: true, cell: (each) => measure(each.vehicle.length_m, "m") },
                  {
                    title: "Axle load",
                    numeric: true,
                    cell: (each) => measure(each.vehicle.axle_load_t, "t"),
                  },
                  { title: "Supply", cell: (each) => each.vehicle.energy_supply_systems?.join(", ") || "–" },
                  { title: "Actions", cell: (each) => actions("vehicles", each.id) },
                ]}
              />
            )}
            <ActionDropZone label="Drop an ERATV export (XML) or a vehicle (JSON) here" act={take} />
            <div class="row">
              <span class="muted">Or copy an example:</span>
              {fleet.examples
                .filter((each) => !("vehicles" in each.vehicle))
                .map((each) => (
                  <button key={each.name} type="button" class="button small" onClick={() => open(each.name)}>
                    {humanise(each.name)}
                  </button>
                ))}
            </div>
          </Card>
          <Card
            title="Trains"
            actions={
              <button type="button" class="button" onClick={() => open(NEW_TRAIN)}>
                Couple a train
              </button>
            }
          >
            {fleet.trains.length ? (
              <Table
                label="Trains"
                rows={fleet.trains}
                columns={[
                  { title: "Name", cell: (each) => each.train.name ?? "Unnamed" },
                  {
                    title: "Vehicles",
                    cell: (each) =>
                      each.train.vehicles
                        .map((one) => `${one.count} × ${vehicleName(fleet, one.vehicle)}`)
                        .join(", "),
                  },
                  { title: "Actions", cell: (each) => actions("trains", each.id) },
                ]}
              />
            ) : (
              <Empty title="No trains yet">Couple vehicles to check them as one.</Empty>
            )}
          </Card>
          {fields && edited && (
            <Editor
              key={edited}
              {...{ fleet, fields }}
              name={edited}
              field={searchParams.get("field")}
              onClose={close}
            />
          )}
          {fields && again && (
            <Dialog title="This vehicle is already saved" onClose={close}>
              <AlreadySaved {...again} groups={fields.vehicle} onOpen={open} />
            </Dialog>
          )}
        </>
      )}
    </Await>
  );
}
