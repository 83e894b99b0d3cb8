import type { Layout } from "../data-table/layout.js";
import type { CompiledFile, Machine } from "../runtime/machine.js";
import type { Footprints } from "../runtime/table-watch.js";
import { COVERAGE_PARTS, compileRung } from "./compile-rung.js";
import { ConstantPool } from "./constant-pool.js";
import { Emitter } from "./emitter.js";
import { type FilePlan, Flow } from "./flow.js";
import { linkBound, linkShared, type FileCode } from "./link-files.js";
import type { FewTaps, TapFor } from "./taps.js";
import { RungGroups } from "./rung-groups.js";

type CompiledFiles = readonly (CompiledFile | undefined)[];

/** A program as JavaScript. */
export class CompiledProgram {
  /** The code that every processor which runs the program can use, by program file number. */
  readonly shared: CompiledFiles;
  readonly footprints: Footprints;
  private readonly pool = new ConstantPool();
  private readonly files: readonly FileCode[];
  private readonly parts: string;
  private readonly isWatched: boolean;
  private boundCount = 0;

  constructor(
    plans: readonly FilePlan[],
    layout: Layout,
    coverage: boolean,
    tapFor?: TapFor,
    only?: FewTaps,
  ) {
    const emit = new Emitter(layout, this.pool);
    this.parts = coverage ? COVERAGE_PARTS : "";
    this.isWatched = coverage || tapFor !== undefined;
    const groups = new RungGroups(
      plans.flatMap(({ file }) => file.rungs),
      layout,
    );
    this.files = plans.map((plan) => {
      const entries = entriesOf(plan);
      for (const rung of plan.file.rungs) {
        if (entries.has(rung.number)) groups.close();
        emit.flow = new Flow(plan, rung.number, emit.rungIndex);
        const ownTaps = !only || only.rungs.has(rung) ? tapFor : undefined;
        const { storeCount } = emit;
        const code = compileRung(rung, emit, plan.hasZones, coverage, ownTaps, only);
        // A tap must see every scan of its rung.
        if (ownTaps) groups.addUnskippable(rung, code);
        else groups.add(emit.rungIndex, code, emit.storeCount > storeCount);
        emit.rungIndex++;
      }
      return { plan, entries, pieces: groups.takePieces() };
    });
    this.footprints = groups.footprints;
    this.shared = this.pool.evaluate(linkShared(this.files, this.parts));
  }

  /** A copy for one machine. With the data table a constant, V8 drops the bounds checks. */
  boundTo(machine: Machine): CompiledFiles {
    const source = linkBound(this.files, this.parts, machine.settled, this.isWatched);
    // V8 would take the same text from its cache, and then treat neither copy as having constants.
    return this.pool.evaluate(`${source}//${this.boundCount++}`, { machine });
  }
}

/** The rungs that are jumped to. */
function entriesOf({ labels, loopOfRung }: FilePlan): Set<number> {
  const loops = [...loopOfRung.values()];
  return new Set([...labels.values(), ...loops.flatMap(({ first, last }) => [first + 1, last + 1])]);
}
