import { TRANSFER_FAULTS } from "../../packages/rack/src/hardware/faults/fault-kinds.js";
import type { FaultKind } from "../../packages/rack/src/hardware/faults/fault-request.js";
import { type Checkpoint, Rack } from "../../packages/rack/src/hardware/rack/rack.js";
import { simulatedRack } from "../../packages/rack/src/library/simulated-rack.js";
import { Journal, type Moment } from "../../packages/rack/src/operate/journal.js";
import { actionsOn } from "../../packages/rack/src/operate/perform.js";
import { digestOf } from "./digest.js";
import { DISTURBANCES } from "./disturbances.js";
import { Dice } from "./dice.js";
import { requireEditsRun } from "./edits.js";
import { Invariants } from "./invariants.js";
import { plantRack } from "./plant-rack.js";
import { sampleRack } from "./sample-rack.js";
import { changesBetween, type State, stateOf } from "./state.js";
import type { Run, Subject } from "./subject.js";
import { requireValues, tag } from "./words.js";

const DISTURBANCES_A_BOOKMARK = 8;
const DISTURBANCES_A_DETOUR = 12;
/** Asking costs a slow replay of the whole storm. */
const SEEDS_A_WHY = 39;
const LAST_GENERATION = 30;
const CALM = "15s";

export interface StormResult {
  readonly simulatedMs: number;
  /** The kinds of fault that had an effect, and did not only start. */
  readonly felt: readonly FaultKind[];
  /** What went wrong, and then what led up to it. Undefined if the rack came through. */
  readonly failure?: string;
}

/** Lets a test plant a fault in each rack that a storm builds, to show that the storm finds it. */
export type Tamper = (rack: Rack, isReplay: boolean) => void;

/** Every tenth seed runs the plant, which costs most. Of the others, odd ones use side-connect. */
export function runStorm(seed: number, tamper?: Tamper): StormResult {
  const dice = new Dice(seed);
  const subject = seed % 10 === 0 ? plantRack(dice, seed) : sampleRack(dice, seed, seed % 2 === 1);
  const storm = new Storm(subject, dice, tamper);
  try {
    storm.rage();
    storm.calmDown();
    storm.compareWithReplay();
    if (seed % SEEDS_A_WHY === 0) storm.askWhy();
    return { simulatedMs: storm.simulatedMs, felt: storm.felt };
  } catch (error) {
    const failure = [String((error as Error).stack), ...storm.log.slice(-12)].join("\n");
    return { simulatedMs: storm.simulatedMs, felt: storm.felt, failure };
  }
}

interface Bookmark {
  readonly moment: Moment;
  readonly state: State;
  readonly checkpoint: Checkpoint;
}

class Storm {
  readonly log: string[] = [];
  private journal!: Journal;
  private run!: Run;
  private invariants!: Invariants;
  private bookmarks: Bookmark[] = [];
  private rewoundMs = 0;
  private readonly faults: { kind: FaultKind; whyIdle: () => string | undefined }[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly dice: Dice,
    private readonly tamper: Tamper | undefined,
  ) {
    this.takeUp(this.newJournal(false));
  }

  get simulatedMs(): number {
    return this.rewoundMs + this.run.rack.timeMs;
  }

  get felt(): FaultKind[] {
    return [...new Set(this.faults.filter(({ whyIdle }) => !whyIdle()).map(({ kind }) => kind))];
  }

  rage(): void {
    const { dice, subject } = this;
    const rewindAt = dice.between(2 * DISTURBANCES_A_BOOKMARK, subject.disturbances - 1);
    subject.fillSources(this.run, 1);
    for (let disturbance = 0; disturbance < subject.disturbances; disturbance++) {
      if (disturbance === rewindAt) this.rewind();
      this.pause();
      this.invariants.check();
      if (disturbance % DISTURBANCES_A_BOOKMARK === 0) this.bookmarks.push(this.bookmark());
      if (dice.oneIn(DISTURBANCES_A_DETOUR)) this.detour();
      this.disturb();
      if (dice.oneIn(10)) subject.fillSources(this.run, dice.between(1, LAST_GENERATION - 1));
    }
    this.lastSquall();
  }

  /** Undoes only what a person did on purpose. The rack has to recover from the rest by itself. */
  calmDown(): void {
    const { run, subject } = this;
    const { user } = run;
    user.clear("all");
    user.mode("run");
    user.runFor(CALM);
    if (user.get("module.state") === "exited") user.power("cycle");
    user.runFor("3s");
    subject.restart(run);
    subject.fillSources(run, LAST_GENERATION);
    user.runFor(CALM);
    subject.requireConvergence(run, LAST_GENERATION);
    requireValues(run, { "module.failures": 0 });
    requireEditsRun(run);
    const address = subject.hmi.address + subject.hmi.start;
    const reply = user.request({ port: 2, slave: subject.port2.slave, function: 3, address });
    if (String(reply) !== String(tag(address, LAST_GENERATION)))
      throw new Error(`Port 2 answered ${JSON.stringify(reply)}.`);
    this.invariants.check();
  }

  /** A plain replay from power-up takes no checkpoint and no detour, and must end the same. */
  compareWithReplay(): void {
    const copy = this.newJournal(true);
    this.journal.replayInto(copy);
    this.requireState("the replay", copy.rack, this.bookmark());
  }

  askWhy(): void {
    const { user } = this.run;
    const { point, source } = this.subject.polled;
    const { steps, text } = user.why(point);
    if (!steps.some((step) => step.point === source && step.value === user.get(point)))
      throw new Error(`The history of ${point} does not lead to ${source}:\n${text}`);
  }

  /** Some pauses end at an event, which others may share a microsecond with. */
  private pause(): void {
    const { rack } = this.run;
    rack.runFor(this.dice.pauseMs());
    if (this.dice.oneIn(3)) rack.clock.advance(100, () => true);
  }

  private disturb(): void {
    this.log.push(`${this.run.rack.timeMs} ms: ${this.dice.pick(DISTURBANCES)(this.run, this.dice)}`);
  }

  private bookmark(): Bookmark {
    return { moment: this.journal.now, state: stateOf(this.run), checkpoint: this.run.rack.checkpoint() };
  }

  /** Takes a checkpoint, disturbs the rack, and goes back, which must leave no trace. */
  private detour(): void {
    const start = this.bookmark();
    for (let count = this.dice.between(1, 3); count > 0; count--) {
      this.disturb();
      this.pause();
      this.invariants.check();
    }
    this.noteRewind(start);
    start.checkpoint.restore();
    this.requireState("the return", this.run.rack, start);
  }

  /**
   * Goes back to a bookmark in two ways: from the checkpoint of an earlier one, and by a replay from power-up on
   * another rack. It carries on with either.
   */
  private rewind(): void {
    const { dice, journal, bookmarks } = this;
    this.invariants.check();
    bookmarks.length = dice.between(1, bookmarks.length);
    const last = bookmarks.at(-1)!;
    this.noteRewind(last);
    const copy = this.newJournal(true);
    for (const bookmark of bookmarks) {
      journal.replayInto(copy, bookmark.moment);
      this.requireState("the replay", copy.rack, bookmark);
    }
    const retrace = journal.retracer();
    dice.pick(bookmarks).checkpoint.restore();
    for (const strides = retrace(last.moment); !strides.next().done;);
    this.requireState("the way from a checkpoint", journal.rack, last);
    if (dice.oneIn(2)) this.takeUp(copy);
  }

  private noteRewind({ moment }: Bookmark): void {
    const { timeMs } = this.run.rack;
    this.log.push(`${timeMs} ms: back to ${moment.timeMs} ms`);
    this.rewoundMs += timeMs - moment.timeMs;
  }

  private requireState(way: string, rack: Rack, { moment, state }: Bookmark): void {
    const wrong = changesBetween(state, stateOf({ rack, subject: this.subject }));
    if (wrong) throw new Error(`In ${way} to ${moment.timeMs} ms, ${wrong}.`);
  }

  /** A prescan frees a stuck ladder, so a storm ends on a transfer fault that no change of mode follows. */
  private lastSquall(): void {
    const {
      dice,
      run: { user },
    } = this;
    user.clear("processor");
    user.mode("run");
    user.runFor(dice.pauseMs());
    const kind = dice.pick([...TRANSFER_FAULTS, "rack"] as const);
    const startMs = user.timeMs;
    user.fault(kind, kind === "rack" ? { rack: 1 } : {});
    user.runFor(dice.between(1, 9000));
    this.log.push(`${startMs} ms: fault ${kind}, and calm from ${user.timeMs} ms`);
    this.invariants.check();
  }

  private newJournal(isReplay: boolean): Journal {
    const rack = new Rack(this.subject.plan);
    this.tamper?.(rack, isReplay);
    digestOf(rack);
    return new Journal(rack);
  }

  private takeUp(journal: Journal): void {
    const { rack } = (this.journal = journal);
    this.run = { rack, user: simulatedRack(rack, journal), subject: this.subject };
    this.invariants = new Invariants(this.run);
    actionsOn(rack).subscribe(({ action, outcome }) => {
      if (action.kind === "fault")
        this.faults.push({ kind: action.fault.kind, whyIdle: outcome as () => string | undefined });
    });
  }
}
