import type { Rack } from "@mvi71/rack";
import { deviceName, type DevicePlace, type Laptop, portName } from "@mvi71/rack/drills";
import type { FaultPlace } from "@mvi71/rack/inspect";

/** Something that a technician can walk up to. */
export type FieldItem = { readonly label: string } & (
  | { readonly on: "device"; readonly place: DevicePlace }
  | { readonly on: "port" | "module"; readonly place: FaultPlace }
  | { readonly on: "laptop"; readonly laptop: Laptop }
);

export function fieldItems(rack: Rack, laptop: Laptop | undefined): FieldItem[] {
  const plant = rack.modules.flatMap(({ name: module, ports }): FieldItem[] => [
    ...ports.flatMap(({ number: port, slaves }) =>
      slaves.all.map(({ id: slave }): FieldItem => {
        const place = { module, port, slave };
        return { on: "device", place, label: deviceName(rack, place) };
      }),
    ),
    ...ports.map(({ number: port }): FieldItem => ({
      on: "port",
      place: { module, port },
      label: `Cable of ${portName(rack, { module, port })}`,
    })),
    {
      on: "module",
      place: { module },
      label: rack.modules.length > 1 ? `Module ${module}` : "MVI71-MCM module",
    },
  ]);
  return laptop ? [{ on: "laptop", laptop, label: "Your laptop" }, ...plant] : plant;
}
