import type { BlockTransferUse, Program } from "@mvi71/plc-sim";
import type { Setup } from "../../../analysis/study/setup.js";
import { studyOf } from "../../../analysis/study/study.js";
import { sameSlot } from "../../../hardware/backplane/slot.js";
import type { RackPlan } from "../../../hardware/rack/rack-plan.js";
import { Allocator, type Link, superviseLink } from "../../supervision/index.js";
import type { Audit } from "../audit-rack.js";
import type { Trial } from "../experiment.js";
import type { SteadyState } from "../steady-state.js";
import type { Weakness } from "../weaknesses.js";

/** What the drafts for one program share, so that their addresses do not clash, and a module gets one link supervision. */
export class Workshop {
  readonly plan: RackPlan;
  readonly program: Program;
  readonly steady: SteadyState;
  readonly free: Allocator;
  readonly weaknesses: readonly Weakness[];
  readonly trials: readonly Trial[];
  private readonly made = new Map<string, unknown>();

  constructor({ plan, steady, weaknesses, trials }: Audit) {
    [this.plan, this.program, this.steady] = [plan, plan.program, steady!];
    this.trials = trials;
    this.free = new Allocator(plan.program);
    this.weaknesses = weaknesses.flatMap((one) => one ?? []);
  }

  /** Makes something the first time that it is asked for. */
  once<Thing>(key: string, make: () => Thing): Thing {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as Thing;
  }

  setupOf(name: string): Setup {
    return studyOf(this.plan).modules.find(({ module }) => module.name === name)!.setup!;
  }

  transfersOf(name: string, direction: BlockTransferUse["direction"]): BlockTransferUse[] {
    const { slot } = this.plan.modules.find((module) => module.name === name)!;
    return this.program.blockTransfers.filter((one) => one.direction === direction && sameSlot(one, slot));
  }

  /** The commands of a module that a boot or a failure makes go wrong, which a mend then has the ladder queue. */
  commandsToQueue(name: string): { port: 1 | 2; index: number }[] {
    const places = this.weaknesses.flatMap(({ code, shownBy }) =>
      shownBy.flatMap(({ outcome }) =>
        code === "write-lost"
          ? outcome.lostWrites!
          : code === "zeros-written"
            ? outcome.seen!.zerosWritten
            : [],
      ),
    );
    const paths = [...new Set(places.map(({ path }) => this.steady.paths[path]!))];
    return paths
      .filter(({ module, isEvent }) => module === name && !isEvent)
      .map(({ port, index }) => ({ port, index }));
  }

  /** Undefined for a module with no one plain BTR and BTW, such as one on side-connect. */
  linkOf(name: string): Link | undefined {
    return this.once(`link ${name}`, () => {
      const [[read, ...otherReads], [write, ...otherWrites]] = [
        this.transfersOf(name, "read"),
        this.transfersOf(name, "write"),
      ];
      const isPlain = [read?.data, read?.control, write?.data, write?.control].every(
        (address) => address && !address.includes("["),
      );
      if (!read || !write || !isPlain || otherReads.length + otherWrites.length > 0) return undefined;
      const { configuration, ports } = this.setupOf(name);
      // A write that some mend has the ladder queue gives no answer until the link is good, so the link must not wait for it.
      const queued = this.commandsToQueue(name);
      const listOf = (port: 1 | 2): Setup["commands"] =>
        ports[port - 1]!.commands.map((command) =>
          queued.some((one) => one.port === port && one.index === command.index)
            ? { ...command, enable: 0 }
            : command,
        );
      const handshake = {
        readBuffer: read.data.replace("#", ""),
        readControl: read.control,
        writeControl: write.control,
        configuration,
      };
      return superviseLink(this.free, { ...handshake, commands: [listOf(1), listOf(2)], prefix: name });
    });
  }
}
