/** The dialog for the vehicle or train that the URL names: a saved one, a copy of an example, or a new one. */

import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { Dialog } from "../../../ui/forms";
import { Await } from "../../../ui/states";
import type { Fleet } from "../../route/fleet";
import { TrainForm } from "./TrainForm";
import { VehicleForm } from "./VehicleForm";

export const NEW_VEHICLE = "new";
export const NEW_TRAIN = "new-train";

interface Props {
  fleet: Fleet;
  fields: Schemas["VehicleFields"];
  name: string;
  field: string | null;
  onClose: () => void;
}

export function Editor({ fleet, fields, name, field, onClose }: Props) {
  const example = fleet.examples.find((each) => each.name === name);
  const savedTrain = fleet.trains.find((each) => each.id === name);
  const exampleTrain = example && "vehicles" in example.vehicle ? example.vehicle : undefined;
  const [isEdited, setEdited] = useState(false);
  const closing = { onClose, confirmClose: isEdited ? "Close without saving your changes?" : undefined };
  const shared = { field, onEdit: () => setEdited(true), onSaved: onClose };
  if (savedTrain || exampleTrain || name === NEW_TRAIN) {
    return (
      <Dialog title={savedTrain ? "Edit the train" : "Couple a train"} {...closing}>
        <TrainForm
          {...{ ...shared, fleet, fields }}
          id={savedTrain?.id}
          train={savedTrain?.train ?? exampleTrain}
        />
      </Dialog>
    );
  }
  if (example || name === NEW_VEHICLE) {
    return (
      <Dialog title={example ? "New vehicle, from an example" : "New vehicle"} {...closing}>
        <VehicleForm {...shared} groups={fields.vehicle} example={example} />
      </Dialog>
    );
  }
  return (
    <Dialog title="Edit the vehicle" {...closing}>
      <SavedVehicleForm {...shared} groups={fields.vehicle} id={name} />
    </Dialog>
  );
}

function SavedVehicleForm({ id, ...props }: Parameters<typeof VehicleForm>[0] & { id: string }) {
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/vehicles/{id}", { params: { path: { id } }, signal })),
    id,
  );
  return (
    <Await loaded={loaded}>
      {(saved) => <VehicleForm {...props} saved={saved as Schemas["SavedVehicle"]} />}
    </Await>
  );
}
