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

/** Has the rack hold an object that follows it, so that a checkpoint takes that back in time too. */
export function keepWith<Value extends object>(rack: Rack, value: Value): Value {
  rack.attachments.set(value, value);
  return value;
}
