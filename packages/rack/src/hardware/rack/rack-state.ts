import { Emitter } from "@mvi71/module";
import { CompiledProgram, Program } from "@mvi71/plc-sim";
import { Subject, Subscriber } from "rxjs";
import { Snapshot } from "../../base/snapshot.js";
import type { RackPlan } from "./rack-plan.js";

/** The parts of every plan that a snapshot has met. Racks share them, and none changes them. */
const planned = new WeakSet<object>();

/** All that can change in a rack. */
export function snapshotOf(rack: { readonly plan: RackPlan; readonly loadedPlan: RackPlan }): Snapshot {
  notePlanned(rack.plan);
  notePlanned(rack.loadedPlan);
  return new Snapshot(rack, (object) => planned.has(object) || isCode(object) || isPiped(object));
}

/** Takes whatever listens through an RxJS operator off each stream of a rack that has just been restored. */
export function dropWatchers({ objects }: Snapshot): void {
  for (const stream of objects) {
    if (stream instanceof Emitter) stream.dropSubscribers();
    if (!(stream instanceof Subject)) continue;
    const observers = stream.observers.filter((observer) => !isPiped(observer));
    // A Subject emits to a copy of its list, which it makes again once that is null.
    if (observers.length < stream.observers.length)
      Object.assign(stream, { observers, currentObservers: null });
  }
}

/** A program is large, and a rack refers to little that lies deeper in it than its own fields. */
function notePlanned(part: unknown, isInProgram = false): void {
  if (typeof part !== "object" || part === null || planned.has(part)) return;
  planned.add(part);
  if (isInProgram || ArrayBuffer.isView(part)) return;
  for (const child of part instanceof Map ? part.values() : Object.values(part))
    notePlanned(child, part instanceof Program);
}

function isCode(object: object): boolean {
  return object instanceof Program || object instanceof CompiledProgram;
}

/** An operator keeps its state in closures, where no snapshot can reach it. Its subscriber passes values to another. */
function isPiped(object: object): boolean {
  return object instanceof Subscriber && object["destination"] instanceof Subscriber;
}
