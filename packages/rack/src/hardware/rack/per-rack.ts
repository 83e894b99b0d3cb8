import type { Rack } from "./rack.js";

/**
 * Gives each rack a value of its own, which is made when it is first asked for. The rack holds it, so a checkpoint
 * takes it back in time too, provided that it keeps what changes in fields.
 */
export function perRack<Value extends object>(make: (rack: Rack) => Value): (rack: Rack) => Value {
  return (rack) => {
    if (!rack.attachments.has(make)) rack.attachments.set(make, make(rack));
    return rack.attachments.get(make) as Value;
  };
}
