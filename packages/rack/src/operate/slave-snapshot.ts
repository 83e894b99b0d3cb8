import { perRack } from "../hardware/rack/per-rack.js";
import type { Rack } from "../hardware/rack/rack.js";

/** Returns what gives the slaves of this rack, or of one like it, the data that they hold now. */
export function snapshotSlaves(rack: Rack): (target: Rack) => void {
  const copies = rack.modules.flatMap(({ name, ports }) =>
    ports.flatMap(({ number, slaves }) =>
      slaves.all.map(({ id, memory }) => {
        const copy = memory.snapshot();
        return (target: Rack) => copy(target.module(name).port(number).slaves.slave(id).memory);
      }),
    ),
  );
  return (target) => copies.forEach((copy) => copy(target));
}

const savedIn = perRack((): { restore?: (target: Rack) => void } => ({}));

export function saveSlaves(rack: Rack): void {
  savedIn(rack).restore = snapshotSlaves(rack);
}

export function restoreSlaves(rack: Rack): void {
  savedIn(rack).restore?.(rack);
}
