import { type Observable, Subject } from "rxjs";
import { parseSlot } from "../hardware/backplane/slot-names.js";
import type { Instant } from "../hardware/clock/virtual-clock.js";
import { perRack } from "../hardware/rack/per-rack.js";
import type { Rack } from "../hardware/rack/rack.js";
import { download, withRungEdit } from "./download.js";
import { writeForHmi } from "./hmi-write.js";
import { withEdits } from "./edit-program.js";
import { sendBytes, sendRequest } from "./outside-master.js";
import { exchangeFor } from "./outside-request.js";
import { poll } from "./polling-master.js";
import type { RackAction } from "./rack-action.js";
import { restoreSlaves, saveSlaves } from "./slave-snapshot.js";

type Kind = RackAction["kind"];
type Performers = { [K in Kind]: (rack: Rack, action: Extract<RackAction, { kind: K }>) => unknown };

/** One that refuses must throw before it changes anything, as a refused action is not recorded. */
const PERFORMERS = {
  set: (rack, { point, value }) => rack.set(point, value),
  "put-back"(rack, { point, values }): void {
    const { row } = rack.point(point);
    values.forEach((value, index) => row.write!(index, value));
  },
  release: ({ backplane }, { slot }) => backplane.stationAt(parseSlot(slot)).pins.clear(),
  force: ({ processor: { forces } }, { point, value }) =>
    value === "remove" ? forces.remove(point) : forces.set(point, value),
  forces({ processor: { forces } }, { change }): void {
    if (change === "remove") forces.clear();
    else forces.enabled = change === "enable";
  },
  mode: ({ processor }, { mode }) => processor.setMode(mode),
  power: (rack, { power }) => rack.setPower(power),
  fault: ({ faults }, { fault }) => faults.start(fault),
  clear: ({ faults }, { fault, place }) => faults.clear(fault, place),
  slave(rack, { module, port, slave, setup }): void {
    const { slaves } = rack.module(module).port(port);
    slaves.setUp(slaves.slave(slave), setup);
  },
  "save-slaves": saveSlaves,
  "restore-slaves": restoreSlaves,
  keys: (rack, { module, keys }) =>
    rack.module(module).device.debugPort.type(Uint8Array.from(keys, (key) => key.charCodeAt(0))),
  request: (rack, { request }) =>
    sendRequest(rack.clock, rack.module(request.module).port(request.port), exchangeFor(request)),
  send: (rack, { module, port, bytes }) =>
    sendBytes(rack.clock, rack.module(module).port(port), Uint8Array.from(bytes)),
  "hmi-write": (rack, { client, writes }) => writeForHmi(rack, client, writes),
  poll: (rack, { requests }) => poll(rack, requests),
  edit: (rack, { edits }) => rack.editOnline(withEdits(rack.loadedPlan, edits)),
  download: (rack, { edit }) => download(rack, withRungEdit(rack.plan, edit)),
} satisfies Performers;

type Outcome<K extends Kind> = ReturnType<(typeof PERFORMERS)[K]>;

/** Who acted, where that was not a script: a scenario, the library or a drill's own steps. */
export type Actor = "screen" | "link";

export interface Performed {
  readonly action: RackAction;
  readonly by: Actor | undefined;
  /** When it began. */
  readonly at: Instant;
  /** A listener did it in the middle of an event or of another action, where no replay can stop. */
  readonly isNested: boolean;
  readonly outcome: unknown;
}

const doorOf = perRack(() => ({ actions$: new Subject<Performed>(), depth: 0 }));

/** Emits each action on a rack, once it is done. */
export function actionsOn(rack: Rack): Observable<Performed> {
  return doorOf(rack).actions$;
}

/** Whether an action is under way. Some run the clock, and a replay cannot begin in the middle of one. */
export function isActing(rack: Rack): boolean {
  return doorOf(rack).depth > 0;
}

/** The one way to change a rack from outside. */
export function perform<K extends Kind>(
  rack: Rack,
  action: RackAction & { kind: K },
  by?: Actor,
): Outcome<K> {
  const performer = PERFORMERS[action.kind] as (rack: Rack, action: RackAction) => Outcome<K>;
  const door = doorOf(rack);
  if (!door.actions$.observed) return performer(rack, action);
  const at = rack.clock.instant;
  const isNested = door.depth++ > 0 || rack.clock.isInEvent;
  let outcome: Outcome<K>;
  try {
    outcome = performer(rack, action);
  } finally {
    door.depth--;
  }
  door.actions$.next({ action, by, at, isNested, outcome });
  return outcome;
}
