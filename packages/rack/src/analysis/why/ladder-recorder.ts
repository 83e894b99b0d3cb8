import { type Instruction, instructionsOf, type Processor, type Rung, type Tap } from "@mvi71/plc-sim";
import type { Rack } from "../../hardware/rack/rack.js";
import { graphOf } from "../ladder/graph.js";
import type { Execution } from "./execution.js";
import { type Focus, selectRungs } from "./focus.js";
import { type FileState, InstructionTap, type TapHost } from "./instruction-tap.js";
import type { RungEdits } from "./rung-edits.js";
import type { TableOrigins } from "./table-origins.js";
import { Visits } from "./visits.js";
import { ON_FALSE_RUNGS, writeKindOf } from "./write-kind.js";

/** No outcome of a rung is this, so a tap that has it is always called. */
const AWAKE = -1;

/** Records each write that the ladder makes, with what the rung had read. */
export class LadderRecorder implements TapHost {
  readonly taps: InstructionTap[] = [];
  passer: Execution | undefined;
  count = 0;
  isWhole = false;
  readonly rests: TapHost["rests"];
  private readonly files: FileState[] = [];
  private readonly tapAt = new Map<Instruction, InstructionTap>();
  /** By instruction. Those of a rung that an edit left alone come from the recorder before the edit. */
  private readonly visits = new Map<Instruction, Visits>();
  /** The processor's count of scans when this program began to run. */
  private readonly firstScan: number;

  constructor(
    readonly rack: Rack,
    readonly table: TableOrigins,
    readonly edits: RungEdits,
  ) {
    const size = rack.plan.program.rungs.reduce((sum, rung) => sum + instructionsOf(rung.elements).length, 0);
    this.firstScan = rack.processor.scanCount;
    this.rests = { outcomes: new Int32Array(size).fill(AWAKE) };
  }

  /** The program has just been loaded or edited, and no scan has run since. */
  get isUnscanned(): boolean {
    return this.rack.processor.scanCount === this.firstScan;
  }

  /** The recorder for the program as an edit has left it. */
  carried(table: TableOrigins): LadderRecorder {
    const next = new LadderRecorder(this.rack, table, this.edits);
    for (const { rung, instruction, visits } of this.taps) {
      const same = instruction && this.samePlace(rung, instruction);
      if (same) next.visits.set(same, visits);
    }
    return next;
  }

  /** The tap of an instruction, which may be from before an edit of another rung. */
  tapOf({ rung, instruction }: { rung: Rung; instruction: Instruction }): InstructionTap | undefined {
    const same = this.samePlace(rung, instruction);
    return same && this.tapAt.get(same);
  }

  /** Records only the rungs that write these bits. The others run at full speed. */
  recordOnly(focus: readonly Focus[]): void {
    const { program } = this.rack.plan;
    const rungs = selectRungs(program, focus);
    const writes = new Map(graphOf(program).operations.map((one) => [one.instruction, one.writes]));
    this.addTaps({
      rungs,
      tripwireFor: (instruction) => {
        const kind = writeKindOf(instruction);
        const spans = kind === "none" ? [] : (writes.get(instruction) ?? []);
        const trip = (): void =>
          spans.forEach(({ start, count, mask }) => this.table.addBlind(start, start + count, mask));
        if (!ON_FALSE_RUNGS.includes(kind)) return spans.length > 0 ? trip : undefined;
        return void trip();
      },
    });
  }

  recordAll(): void {
    if (this.isWhole) return;
    this.isWhole = true;
    this.rests.outcomes.fill(AWAKE);
    this.table.endBlindness();
    this.addTaps();
    for (const { visits } of this.taps)
      visits.firstScan = Math.min(visits.firstScan, this.rack.processor.scanCount);
  }

  private samePlace(rung: Rung, instruction: Instruction): Instruction | undefined {
    const present = this.edits.present(rung);
    return present && instructionsOf(present.elements)[instructionsOf(rung.elements).indexOf(instruction)];
  }

  private addTaps(only?: Parameters<Processor["addTaps"]>[1]): void {
    this.taps.length = 0;
    this.rack.processor.addTaps((rung, instruction, conditions) => {
      const key = instruction ?? conditions[0]!;
      const visits = this.visits.get(key) ?? new Visits(this.rack.processor.scanCount === 0);
      const tap =
        this.tapAt.get(key) ??
        new InstructionTap(this, rung, instruction, conditions, this.tapAt.size, visits);
      this.tapAt.set(key, tap);
      this.taps.push(tap);
      return tap as Tap;
    }, only);
  }

  file(number: number): FileState {
    return (this.files[number] ??= { caller: undefined, zone: undefined });
  }
}
