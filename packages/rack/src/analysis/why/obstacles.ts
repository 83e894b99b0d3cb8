import { CONTROL, does, type Instruction, instructionText, LEN, POS, STATUS } from "@mvi71/plc-sim";
import { symbolOf } from "../../inspect/address-names.js";
import { graphOf } from "../ladder/graph.js";
import type { Logic } from "../ladder/deciding-conditions.js";
import type { Execution } from "./execution.js";
import type { InstructionTap } from "./instruction-tap.js";
import type { Reading } from "./origin.js";
import type { Recorder } from "./recorder.js";
import type { Need, RungCause, SeenValue, StopReason, Test } from "./why.js";

/** A rung that is scanned now and then counts as being scanned for this long after each visit. */
const RECENT_MS = 1000;
/** The clock counts whole microseconds, so two scans may lie this much more than a scan time apart. */
const TICK_MS = 0.001;
const HOLDING_BITS = ["DN", "ER", "IN"] as const;

/** Finds what keeps an instruction from acting, from what the scan saw when it last came by. */
export class Obstacles {
  constructor(private readonly recorder: Recorder) {}

  /**
   * The list is empty if nothing is known to be in the instruction's way.
   * @param visit The one to judge, where the last scan made several.
   */
  of(tap: InstructionTap, visit = likeliestOf(tap.visits.turns)): StopReason[] {
    const unscanned = this.unscanned(tap);
    // What a rung saw before the scan stopped coming to it is no longer news.
    const own = visit && (unscanned.length === 0 || this.isRegular(tap)) ? this.inRung(tap, visit) : [];
    return [...this.heldBy(tap), ...unscanned, ...own];
  }

  /** What keeps the scan from coming to an instruction. */
  unscanned(tap: InstructionTap, callees: readonly number[] = []): StopReason[] {
    const isWatched = this.recorder.rack.processor.scanCount > tap.visits.firstScan;
    if (!isWatched || this.isBeingScanned(tap)) return [];
    const file = tap.rung.programFile;
    const jump = this.jumpOver(tap);
    if (jump) return [this.bypassedBy(jump)];
    const { taps } = this.recorder.ladder;
    const callers = taps.filter(({ instruction }) => instruction && does(instruction, "call")?.file === file);
    if (callers.length === 0) {
      const { words } = this.recorder.rack.processor;
      const isTimed = words[STATUS.STI_FILE] === file && words[STATUS.STI_PERIOD_MS]! > 0;
      if (isTimed || taps.some((one) => one.rung.programFile === file && this.isInLastScan(one))) return [];
      const end = this.endBefore(tap);
      return [end ? this.bypassedBy(end) : { kind: "not-scanned", uncalledFile: file }];
    }
    // A subroutine may call itself, or one that calls it back.
    const within = [...callees, file];
    const ofCallers = callers
      .filter(({ rung }) => !within.includes(rung.programFile))
      .flatMap((caller) => {
        const visit = likeliestOf(caller.visits.turns);
        const outer = this.unscanned(caller, within);
        if (outer.length > 0 || !visit)
          return outer.filter((one) => one.kind !== "not-scanned" || one.uncalledFile);
        return this.inRung(caller, visit, visit.placeOf());
      });
    const distinct = new Map(ofCallers.map((reason) => [JSON.stringify(reason), reason]));
    return [{ kind: "not-scanned" }, ...distinct.values()];
  }

  isInLastScan({ visits: { scans } }: InstructionTap): boolean {
    const { timeMs, processor } = this.recorder.rack;
    return scans.hasBeaten && timeMs - scans.lastMs <= processor.scanTimeMs + TICK_MS;
  }

  seen(reading: Reading): SeenValue {
    const { memory, word, bit, width, value, origin } = reading;
    const point = memory.nameOf(word, bit, width);
    const symbol = symbolOf(this.recorder.rack.plan.program, point);
    const cause = origin.causeOf(reading);
    return {
      point,
      value,
      ...(symbol && { symbol }),
      ...(cause.kind === "rung" && cause.timer && bit !== undefined && { timer: cause.timer }),
      ...(cause.kind === "force" && { isForced: true }),
    };
  }

  private isRegular({ visits }: InstructionTap): boolean {
    return visits.scans.isRegular(this.recorder.rack.timeMs);
  }

  private isBeingScanned(tap: InstructionTap): boolean {
    const isRecent = this.recorder.rack.timeMs - tap.visits.scans.lastMs < RECENT_MS;
    return this.isInLastScan(tap) || (isRecent && this.isRegular(tap));
  }

  /** The zone and the conditions that made a visit false. `of` is given when the instruction is a call on the way. */
  private inRung(tap: InstructionTap, visit: Execution, of?: RungCause): StopReason[] {
    if (visit.power === 1) return [];
    const zone = visit.closedZone ? [this.bypassedBy(visit.closedZone)] : [];
    const { isTrue, conditions, logic } = visit.decision();
    if (isTrue) return zone;
    const needOf = (part: Logic): Need => {
      if ("all" in part) return { all: part.all.map(needOf) };
      return "any" in part ? { any: part.any.map(needOf) } : this.testOf(visit, part);
    };
    const own: StopReason = {
      kind: "rung-false",
      conditions: conditions.map(instructionText),
      needs: needOf(logic),
      ...(of && { of }),
      ...(!this.isInLastScan(tap) && { scannedMs: visit.timeMs }),
    };
    return [...zone, own];
  }

  private testOf(visit: Execution, condition: Instruction): Test {
    const instruction = instructionText(condition);
    if (does(condition, "one-shot")) return { instruction, values: [], isOneShot: true };
    const values = visit.readingsOf(condition).map((reading) => this.seen(reading));
    const distinct = [...new Map(values.map((value) => [value.point, value])).values()];
    return { instruction, values: distinct, ...(does(condition, "contact") && { isContact: true }) };
  }

  private bypassedBy(visit: Execution): StopReason {
    const { isTrue, conditions } = visit.decision();
    const tests = conditions.filter((one) => !does(one, "label")).map((one) => this.testOf(visit, one));
    const isZone = does(visit.site.instruction!, "zone") !== undefined;
    return { kind: "bypassed", by: visit.placeOf(), isZone, isTrue, tests };
  }

  /** The jump, return, end or loop that took the scan past an instruction, the last time that it came that way. */
  private jumpOver(tap: InstructionTap): Execution | undefined {
    const graph = graphOf(this.recorder.rack.plan.program);
    const skips = (other: InstructionTap): boolean => {
      const { rung, instruction, visits } = other;
      if (rung.programFile !== tap.rung.programFile || !this.isNewer(other, tap)) return false;
      const isTaken = visits.last!.power === 1 && does(instruction!, "jump", "return", "end", "break");
      if (!isTaken && !does(instruction!, "loop")) return false;
      const operation = graph.operationsIn(rung).find((one) => one.instruction === instruction)!;
      return (
        rung === tap.rung || (rung.number < tap.rung.number && graph.steeredBy(operation).includes(tap.rung))
      );
    };
    const { taps } = this.recorder.ladder;
    const skipping = taps.filter(skips).map(({ visits }) => visits.last!);
    const isEntered = taps.some(
      (one) => one.rung.programFile === tap.rung.programFile && this.isNewer(one, tap),
    );
    return (
      skipping.sort((a, b) => a.timeMs - b.timeMs).at(-1) ?? (isEntered ? this.endBefore(tap) : undefined)
    );
  }

  /** A temporary end in another file, which ends the scan of the files that called it too. */
  private endBefore(tap: InstructionTap): Execution | undefined {
    const ends = this.recorder.ladder.taps.filter(
      (one) => this.isNewer(one, tap) && does(one.instruction!, "end"),
    );
    return ends
      .map(({ visits }) => visits.last!)
      .find((visit) => visit.power === 1 && visit.isCalledFrom(tap.rung.programFile));
  }

  /** The scan still comes to `other`, and has done so since it last came to `tap`. */
  private isNewer(other: InstructionTap, tap: InstructionTap): boolean {
    const isLater = other.visits.scans.lastMs > tap.visits.scans.lastMs;
    return other.instruction !== undefined && isLater && this.isBeingScanned(other);
  }

  /** What the state of an instruction that acts on a rising rung has against it. */
  private heldBy({ visits, instruction, controlPlace }: InstructionTap): StopReason[] {
    const { table, rack } = this.recorder;
    const at = (controlPlace?.now(table.words) ?? -1) >> 4;
    const isFileControl = at >= 0 && controlPlace!.address.type === "R";
    const bits = isFileControl ? HOLDING_BITS.filter((name) => table.words[at]! & CONTROL[name]) : [];
    const control = at < 0 ? undefined : table.nameOf(at + POS, undefined).replace(/\.\w+$/, "");
    if (bits.includes("ER") || (visits.hasRefused && bits.length > 0)) {
      const [length, position] = [table.words[at + LEN]!, table.words[at + POS]!];
      return [{ kind: "control-held", control: control!, bits, position, length }];
    }
    // A reset of its control element makes an instruction ready again, as a false rung does.
    if (!visits.isSpent || (control && !rack.processor.isTrue(instruction!))) return [];
    const { roseMs, isFromPowerUp, starts } = visits;
    const isNeverFalse = isFromPowerUp && roseMs === undefined;
    return [
      {
        kind: "not-rearmed",
        ...(bits.includes("DN") && { doneControl: control! }),
        ...(roseMs !== undefined && { trueSinceMs: roseMs }),
        ...(isNeverFalse && { isNeverFalse, starts }),
      },
    ];
  }
}

/** Of the visits of one scan, a true one shows that nothing is in the way. */
export function likeliestOf(turns: readonly Execution[]): Execution | undefined {
  return turns.findLast(({ power }) => power === 1) ?? turns.at(-1);
}
