import { BlockId, Enable } from "@mvi71/module";
import type { ModuleRehearsal } from "../../analysis/study/rehearse.js";
import { RunBits, type Table } from "../../analysis/study/run-bits.js";
import { type Study, studyOf } from "../../analysis/study/study.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { addressOfPoint } from "../../inspect/point-source.js";
import { checkRack, type Finding, type Remark } from "../check/index.js";

const LEAST_LAG_MS = 300;

/** One side of a diff, as it loads, and what its check showed. */
export interface Version extends Table {
  readonly plan: RackPlan;
  /** A rack that is never powered up, and so holds what was loaded. */
  readonly fresh: Rack;
  readonly study: Study;
  /** By word: the bits to which the rack file gave other values than the export's. */
  readonly given: Int16Array;
  readonly findings: readonly Finding[];
  readonly remarks: readonly Remark[];
  readonly runBits: RunBits;
  /** The longest that a value takes from one slave, through the ladder, to another. */
  readonly lagMs: number;
}

/** The plan with this data table in place of its own. */
export function withTable(plan: RackPlan, words: Int16Array): RackPlan {
  const data = plan.data.filter(({ point }) => !addressOfPoint(plan.program, point));
  return { ...plan, program: plan.program.withDataTable(words), data };
}

export function studyVersion(plan: RackPlan): Version {
  const { program } = plan;
  const fresh = new Rack(plan);
  const words = fresh.processor.words.slice();
  const exported = new Rack({ ...plan, data: [] }).processor.words;
  const given = words.map((word, at) => word ^ exported[at]!);
  const study = studyOf(plan);
  const lagMs = Math.max(LEAST_LAG_MS, ...study.modules.map(lagOf));
  const { findings, remarks } = checkRack(plan);
  return {
    plan,
    program,
    words,
    fresh,
    study,
    given,
    findings,
    remarks,
    runBits: new RunBits(words, study),
    lagMs,
  };
}

function lagOf({ module: { device }, activity, log }: ModuleRehearsal): number {
  const runningMs = Math.max(...activity.map((port) => port.runningMs));
  const pollMs = device.ports.flatMap((port) =>
    port.commands.flatMap(({ enable, pollIntervalS }, index) =>
      enable === Enable.continuous && port.commandSuccesses(index) > 0
        ? Math.max(pollIntervalS * 1000, runningMs / port.commandPolls(index))
        : [],
    ),
  );
  const blocksMs = runningMs / (log.received.get(BlockId.status)?.count ?? Infinity);
  return Math.ceil((LEAST_LAG_MS + 2 * (Math.max(0, ...pollMs) + blocksMs)) / 100) * 100;
}
