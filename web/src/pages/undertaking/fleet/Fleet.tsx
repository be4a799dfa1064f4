import { useState } from "preact/hooks";
import { api, body, rawFileBody, type Schemas, withQuery } from "../../../api/client";
import { ActionDropZone } from "../../../ui/DropZone";
import { formatNumber, humanise } from "../../../ui/format";
import { ActionButton, Dialog } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { Table } from "../../../ui/Table";
import { useFleet, vehicleName } from "../../route/fleet";
import { TrainForm } from "./TrainForm";
import { VehicleForm } from "./VehicleForm";

const measure = (value: number | null | undefined, unit: string) =>
  value ? `${formatNumber(value, 1)} ${unit}` : "–";

export function Fleet() {
  const loaded = useFleet();
  const [vehicle, setVehicle] = useState<Schemas["SavedVehicle"]>();
  const [train, setTrain] = useState<Schemas["SavedTrain"] | "new">();

  function close() {
    setVehicle(undefined);
    setTrain(undefined);
    loaded.reload();
  }

  const copy = async (example: object) =>
    setVehicle(await body(api.POST("/api/v1/vehicles", { body: example as never })));
  const take = async (file: File) => setVehicle(await body(api.POST("/api/v1/vehicles", rawFileBody(file))));
  const actions = (kind: "vehicles" | "trains", id: string, edit: () => void) => (
    <div class="row actions">
      <a class="button small" href={withQuery("/route", { vehicle: id })}>
        Plan a route
      </a>
      <button type="button" class="button small" onClick={edit}>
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
          <Card title="Vehicles">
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
                  { title: "Actions", cell: (each) => actions("vehicles", each.id, () => setVehicle(each)) },
                ]}
              />
            )}
            <ActionDropZone label="Drop an ERATV export (XML) or a vehicle (JSON) here" act={take} />
            <div class="row">
              <span class="muted">Or copy an example:</span>
              {fleet.examples
                .filter((each) => !("vehicles" in each.vehicle))
                .map((each) => (
                  <ActionButton key={each.name} look="small" act={() => copy(each.vehicle)}>
                    {humanise(each.name)}
                  </ActionButton>
                ))}
            </div>
          </Card>
          <Card
            title="Trains"
            actions={
              <button type="button" class="button" onClick={() => setTrain("new")}>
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
                  { title: "Actions", cell: (each) => actions("trains", each.id, () => setTrain(each)) },
                ]}
              />
            ) : (
              <Empty title="No trains yet">Couple vehicles to check them as one.</Empty>
            )}
          </Card>
          {vehicle && (
            <Dialog title="Edit the vehicle" onClose={close}>
              <VehicleForm saved={vehicle} onSaved={close} />
            </Dialog>
          )}
          {train && (
            <Dialog title="Couple a train" onClose={close}>
              <TrainForm fleet={fleet} old={train === "new" ? undefined : train} onSaved={close} />
            </Dialog>
          )}
        </>
      )}
    </Await>
  );
}
