import {
  ACC,
  GROUPS_PER_RACK,
  type Instruction,
  isOutput,
  MODE_BIT,
  PRE,
  STATUS,
  TIMER,
  WHOLE_WORD,
} from "@mvi71/plc-sim";
import { type Cell, Cells, LONGEST_WAIT_US, SymbolicScan } from "@mvi71/plc-sim/symbolic";
import * as t from "@mvi71/plc-sim/terms";
import type { Term } from "@mvi71/plc-sim/terms";
import { groupedBy } from "../../base/grouped.js";
import type { PlantOutput } from "../study/plant-outputs.js";
import type { Source } from "../study/sources.js";
import type { Study } from "../study/study.js";
import { addressOfCell, coneOf, isClock, isPreset, isSetting, offsetOfCell, savedValue } from "./cells.js";
import type { Control, Start } from "./controls.js";
import { type Held, type ObservedHandshake, observeHandshake } from "./observe-handshake.js";
import { PlantInputs } from "./plant-inputs.js";
import { firstScanVariable } from "./tasks.js";

const LASTING_SCANS = 4;

/** One version, with the data table that it starts from. */
interface ModelSide {
  readonly study: Study;
  readonly words: Int16Array;
}

/** A clock that a jump in time must not pass. The terms are as a scan leaves them. */
export interface Deadline {
  readonly tickUs: number;
  readonly isRunning: Term;
  readonly ticksLeft: Term;
  readonly spareUs: Term;
  /** For a timer whose accumulator a rung or a goal reads, that accumulator. */
  readonly watched: Term | undefined;
  /** The values of its accumulator at which a goal may be met. */
  readonly marks?: readonly number[];
  readonly isInterrupt: boolean;
}

/** The part of a model that can affect some goals. */
export interface Slice {
  readonly goals: readonly Term[];
  /** Each variable of the state, and what one scan makes of it. */
  readonly next: ReadonlyMap<Term, Term>;
  readonly clocks: ReadonlySet<Term>;
  readonly deadlines: readonly Deadline[];
  readonly controls: readonly Control[];
  /** Whether an extra prescan can matter. */
  readonly hasRestart: boolean;
}

/** One or two versions of a program in the same plant, as the terms of one scan. */
export class PlantModel {
  readonly sides: readonly ModelSide[];
  readonly cells: Cells;
  readonly isFirst: Term;
  readonly elapsedUs: Term;
  readonly starts: readonly Start[];
  /** By version, the words that the plant decides. */
  readonly given: readonly ReadonlyMap<number, Term>[];
  readonly scans: readonly SymbolicScan[];
  private readonly inputs: PlantInputs;
  private readonly handshakes: readonly (ObservedHandshake | undefined)[];
  private readonly stopwatches = new Map<Term, { next: Term; deadline: Deadline }>();
  private readonly streaks = new Map<Term, Term>();
  /** For each of the last version's own variables, the one that it stands in for. */
  private readonly originals = new Map<Term, Term>();
  private readonly binders: readonly ((term: Term) => Term)[];
  /** For each variable that a twin may find changed, what it finds. */
  private readonly otherValues: ReadonlyMap<Term, Term>;
  private readonly settings = new Map<string, Control | undefined>();

  /** @param twinned Sources of the one version. A second side then runs that version too, and may get other values for them. */
  constructor(
    sides: readonly ModelSide[],
    readonly scanMs: number,
    twinned?: readonly Source[],
  ) {
    const loaded = sides.map(({ study, words }) => ({ program: study.plan.program, words }));
    const withTwin = <Item>(items: readonly Item[]): readonly Item[] =>
      twinned ? [items[0]!, items[0]!] : items;
    this.sides = withTwin(sides);
    this.cells = new Cells(loaded);
    this.isFirst = firstScanVariable(this.cells);
    this.elapsedUs = this.cells.space.variable("elapsed", t.between(0, LONGEST_WAIT_US));
    this.inputs = new PlantInputs(this.cells.space);
    const given = sides.map(({ study }) => this.inputs.wordsOf(study));
    const handshakes = sides.map(({ study }, side) =>
      isLinked(study) ? observeHandshake(study, new Set(given[side]!.keys())) : undefined,
    );
    this.handshakes = withTwin(handshakes);
    handshakes.forEach((handshake, side) => handshake?.heartbeats.forEach((at) => given[side]!.delete(at)));
    this.given = given;
    const scans = sides.map(({ study }, side) => {
      const steer = (instruction: Instruction, before: Term, own: Term): Term =>
        this.steered(
          study,
          this.handshakes[side]?.held.get(instruction),
          isOutput(instruction) ? t.TRUE : before,
          own,
        );
      const scan = new SymbolicScan(this.cells, loaded[side]!, {
        elapsedUs: this.elapsedUs,
        given: given[side]!,
        steer,
      });
      scan.prescan(this.isFirst);
      scan.scan(this.isFirst, true);
      this.addInterrupt(scan, side);
      return scan;
    });
    this.scans = withTwin(scans);
    this.otherValues = this.inputs.otherValuesOf(
      twinned ?? [],
      (at) => given[0]!.get(at) ?? this.cells.word(loaded[0]!.program.layout, at),
    );
    const shared = this.sharedCells();
    this.binders = this.sides.map((_, side) =>
      t.substitution((variable) => this.variableIn(side, variable, shared)),
    );
    const steadyMs = Math.max(...this.handshakes.map((one) => one?.timeMs ?? 0));
    this.starts = [...(steadyMs > 0 ? [steadyMs] : []), 0].map((timeMs) => ({
      timeMs,
      valueOf: (variable) => this.startValue(variable, timeMs > 0),
    }));
  }

  /** A term of one version's scan, over that version's own state. */
  termIn(side: number, termOf: (scan: SymbolicScan) => Term): Term {
    return this.binders[side]!(termOf(this.scans[side]!));
  }

  /** A condition on the end of a scan that no major fault cut short, unless it is about that fault. */
  goalIn(side: number, conditionOf: (scan: SymbolicScan) => Term): Term {
    return this.termIn(side, (scan) =>
      conditionOf(scan) === scan.faults ? scan.faults : t.and(conditionOf(scan), t.not(scan.faults)),
    );
  }

  /** A condition that has held for a few scans in a row. */
  lasting(condition: Term): Term {
    const count = this.cells.space.variable(`lasting ${this.streaks.size}`, t.between(0, LASTING_SCANS));
    this.streaks.set(count, t.choose(condition, t.least(t.add(count, 1), LASTING_SCANS), 0));
    return t.same(this.streaks.get(count)!, LASTING_SCANS);
  }

  /** A condition that has held for this long. */
  lastingFor(condition: Term, ms: number): Term {
    const mostUs = Math.ceil(ms * 1000) + 1;
    const sinceUs = this.cells.space.variable(`stopwatch ${this.stopwatches.size}`, t.between(0, mostUs));
    const next = t.choose(condition, t.least(t.add(sinceUs, this.elapsedUs), mostUs), 0);
    this.addStopwatch(sinceUs, next, mostUs, t.and(condition, t.less(next, mostUs)));
    return t.same(next, mostUs);
  }

  /** Its value is 0 while the twin gets a group's true values, and otherwise the number of the other value that it gets. */
  twinControls(group: string): { any: Control; zeros: Control } {
    const [any, zeros] = this.inputs.controls.filter(({ twinGroup }) => twinGroup === group);
    return { any: any!, zeros: zeros! };
  }

  /** The failures that the search can start. */
  get failures(): Control[] {
    return this.inputs.controls.filter(({ kind }) => kind === "failure");
  }

  /** What the plant gets from a version once the scan is over. */
  outputIn(side: number, { at, mask, swapsBytes }: PlantOutput): Term {
    return this.termIn(side, ({ table }) => {
      if (at === undefined) return t.constant(0, mask === WHOLE_WORD ? "int" : "bool");
      if (mask !== WHOLE_WORD)
        return this.forcedIn(side, at, Math.log2(mask)) ?? t.bitOf(table.wordAt(at), Math.log2(mask));
      return swapsBytes ? t.eachBit((bit) => t.bitOf(table.wordAt(at), bit ^ 8)) : table.wordAt(at);
    });
  }

  /** The same term with both versions in one state. */
  inOneState(): (term: Term) => Term {
    return t.substitution((variable) => this.originals.get(variable));
  }

  /** How many variables can affect a goal. */
  reachOf(goal: Term): number {
    return coneOf([goal], (variable) => [this.nextOf(variable)]).size;
  }

  /** @param kinds The kinds of control that the search may use. */
  slice(goals: readonly Term[], kinds: readonly Control["kind"][]): Slice {
    const next = new Map<Term, Term>();
    const cone = coneOf(goals, (variable) => {
      const after = this.nextOf(variable);
      if (after !== variable) next.set(variable, after);
      return [after];
    });
    const cellsIn = [...cone].flatMap((variable) => this.cellOf(variable) ?? []);
    const controls = [
      ...this.inputs.controls,
      ...this.cellControls(cellsIn, kinds.includes("setting")),
    ].filter(
      ({ kind, variables }) =>
        kinds.includes(kind) && variables.flat().some((variable) => cone.has(variable)),
    );
    const equalities = t.partsInOrder(goals).flatMap((term) => (t.argsOf(term, t.same) ? [term.args] : []));
    const deadlines = [
      ...cellsIn.flatMap(({ side, cell }) =>
        cell.hidden === "isRunning" ? (this.deadlineOf(side, cell, equalities) ?? []) : [],
      ),
      ...[...this.stopwatches].flatMap(([variable, { deadline }]) => (cone.has(variable) ? deadline : [])),
    ];
    return {
      goals,
      next,
      clocks: new Set(
        [...next.keys()].filter(
          (variable) =>
            this.stopwatches.has(variable) ||
            (!this.streaks.has(variable) && isClock(this.cellOf(variable)!.cell)),
        ),
      ),
      deadlines,
      controls,
      hasRestart: kinds.includes("failure") && cone.has(this.isFirst),
    };
  }

  private steered(study: Study, held: Held | undefined, before: Term, own: Term): Term {
    if (!held) return own;
    const fails = t.any(held.slots.map((slot) => this.inputs.slotFailed(study, slot)));
    const state = (isOn: boolean | undefined): Term => (isOn === undefined ? own : isOn ? before : t.FALSE);
    return t.choose(fails, state(held.failed), state(held.healthy));
  }

  /** The STI runs after the first scan that ends its period. */
  private addInterrupt(scan: SymbolicScan, side: number): void {
    const { words } = this.sides[side]!.study.rack.processor;
    const periodUs = words[STATUS.STI_PERIOD_MS]! * 1000;
    if (periodUs <= 0 || words[STATUS.STI_FILE]! <= 0) return;
    const sinceUs = this.cells.space.variable(`interrupt ${periodUs}`, t.between(0, periodUs - 1));
    const totalUs = t.add(sinceUs, this.elapsedUs);
    const isDue = t.atMost(periodUs, totalUs);
    const next = t.choose(isDue, t.least(t.subtract(totalUs, periodUs), periodUs - 1), totalUs);
    this.addStopwatch(sinceUs, next, periodUs, t.TRUE);
    scan.timedInterrupt(isDue);
  }

  /** A clock that is no timer of the ladder. A jump in time stops where it reaches `dueUs`. */
  private addStopwatch(sinceUs: Term, next: Term, dueUs: number, isRunning: Term): void {
    const ticksLeft = t.subtract(dueUs, next);
    const deadline = {
      tickUs: 1,
      isRunning,
      ticksLeft,
      spareUs: t.constant(0),
      watched: undefined,
      isInterrupt: true,
    };
    this.stopwatches.set(sinceUs, { next, deadline });
  }

  private deadlineOf(
    side: number,
    cell: Cell,
    equalities: readonly (readonly Term[])[],
  ): Deadline | undefined {
    const { table, timers, loaded } = this.scans[side]!;
    const at = offsetOfCell(loaded.program, cell)!;
    const [bind, tickUs] = [this.binders[side]!, timers.get(at)];
    const isRead = this.sides[side]!.study.graph.readsAt(at + ACC).some(
      ({ use }) => use.address.kind !== "structure",
    );
    const accumulated = bind(table.wordAt(at + ACC));
    const marks = equalities.flatMap(([a, b]) =>
      a === accumulated && typeof b!.value === "number" ? b!.value : [],
    );
    return tickUs === undefined
      ? undefined
      : {
          tickUs,
          isRunning: bind(table.valueOf(cell)),
          ticksLeft: t.subtract(bind(table.wordAt(at + PRE)), accumulated),
          spareUs: bind(table.readHidden(at, "spareUs")),
          watched: isRead || marks.length > 0 ? accumulated : undefined,
          marks,
          isInterrupt: false,
        };
  }

  private forcedIn(side: number, at: number, bit: number): Term | undefined {
    const { forces, program } = this.sides[side]!.study.rack.processor;
    const value = forces.enabled
      ? forces.get({ ...program.layout.elementAt(at), kind: "bit", bit })
      : undefined;
    return value === undefined ? undefined : t.constant(value, "bool");
  }

  /** The cells that hold the same in both versions, because they start alike and are worked out alike from such cells. */
  private sharedCells(): (variable: Term) => boolean {
    if (this.sides.length === 1) return () => true;
    const isAlike = (cell: Cell): boolean =>
      this.scans.every(({ loaded }) => offsetOfCell(loaded.program, cell) !== undefined) &&
      this.scans[0]!.table.valueOf(cell) === this.scans[1]!.table.valueOf(cell) &&
      [false, true].every(
        (isSteady) => this.cellValue(0, cell, isSteady) === this.cellValue(1, cell, isSteady),
      ) &&
      this.forcedInput(0, cell) === this.forcedInput(1, cell);
    const [parted, users] = [new Set(this.otherValues.keys()), new Map<Term, Term[]>()];
    const link = (from: Term, to: Term): void => void (users.get(from)?.push(to) ?? users.set(from, [to]));
    const variables = [...this.cells.space.terms.values()].filter((term) => this.cells.of(term));
    const alike = variables.filter((variable) => isAlike(this.cells.of(variable)!) || !parted.add(variable));
    const afters = alike.map((variable) => this.scans[0]!.table.valueOf(this.cells.of(variable)!));
    alike.forEach((variable, index) => link(afters[index]!, variable));
    for (const term of t.partsInOrder(afters)) for (const arg of term.args) link(arg, term);
    for (const term of parted) for (const user of users.get(term) ?? []) parted.add(user);
    const known = new Set(variables);
    return (variable) => (known.has(variable) ? !parted.has(variable) : isAlike(this.cells.of(variable)!));
  }

  private forcedInput(side: number, cell: Cell): Term | undefined {
    const { type, bit } = cell.address;
    return type === "I" && bit !== undefined
      ? this.forcedIn(side, offsetOfCell(this.scans[side]!.loaded.program, cell)!, bit)
      : undefined;
  }

  private variableIn(side: number, variable: Term, isShared: (variable: Term) => boolean): Term | undefined {
    const cell = this.cells.of(variable);
    const forced = cell && this.forcedInput(side, cell);
    if (side > 0 && !forced && this.otherValues.has(variable)) return this.otherValues.get(variable);
    if (!cell) return undefined;
    if (forced || side === 0 || isShared(variable)) return forced;
    const own = this.cells.space.variable(`${variable.name}'`, variable);
    this.originals.set(own, variable);
    return own;
  }

  private cellOf(variable: Term): { side: number; cell: Cell } | undefined {
    const cell = this.cells.of(this.originals.get(variable) ?? variable);
    return cell && { side: Number(this.originals.has(variable)), cell };
  }

  private nextOf(variable: Term): Term {
    const own = this.cellOf(variable);
    return own
      ? this.termIn(own.side, ({ table }) => table.valueOf(own.cell))
      : (this.stopwatches.get(variable)?.next ?? this.streaks.get(variable) ?? variable);
  }

  private cellValue(side: number, cell: Cell, isSteady: boolean): number {
    const { program, words } = this.scans[side]!.loaded;
    const at = offsetOfCell(program, cell)!;
    const own = (isSteady && this.handshakes[side]?.words) || words;
    if (cell.hidden === "isRunning") return Number(isSteady && (own[at]! & TIMER.TT) !== 0);
    if (at === STATUS.MODE && !isSteady)
      return (((own[at]! & ~MODE_BIT.test & ~MODE_BIT.program) | MODE_BIT.run) >> cell.address.bit!) & 1;
    return savedValue({ program, words: own }, cell);
  }

  private startValue(variable: Term, isSteady: boolean): number {
    const own = this.cellOf(variable);
    return own ? this.cellValue(own.side, own.cell, isSteady) : (this.inputs.usual.get(variable) ?? 0);
  }

  /** The inputs and the settings among some cells. A setting that a plant has in only one version is still set in both. */
  private cellControls(some: readonly { side: number; cell: Cell }[], withSettings: boolean): Control[] {
    const nameOf = ({ side, cell }: (typeof some)[number]): string => {
      const { program } = this.scans[side]!.loaded;
      return cell.hidden ? "" : program.spell(addressOfCell(program, cell));
    };
    const wanted = some.filter(({ cell }) => !cell.hidden && (withSettings || cell.address.type === "I"));
    return [...groupedBy(wanted, nameOf)].flatMap(([point, [first, ...others]]) => {
      const { side, cell } = first!;
      if (
        isPreset(cell) &&
        this.scans.some(({ table, loaded }) => !table.written.has(offsetOfCell(loaded.program, cell)! - PRE))
      )
        return [];
      if (!this.settings.has(point))
        this.settings.set(point, this.controlOf(point, side, cell, [first!, ...others]));
      return this.settings.get(point) ?? [];
    });
  }

  private controlOf(
    point: string,
    side: number,
    cell: Cell,
    uses: readonly { side: number; cell: Cell }[],
  ): Control | undefined {
    const { program } = this.scans[side]!.loaded;
    const { graph } = this.sides[side]!.study;
    const [address, at] = [addressOfCell(program, cell), offsetOfCell(program, cell)!];
    const isInput = address.type === "I";
    const usual = new Map([[this.isFirst, t.FALSE]]);
    const isModelled = graph
      .writesAt(at)
      .some(
        ({ mask, use }) =>
          use.rung.programFile === 0 &&
          mask & (cell.address.bit === undefined ? WHOLE_WORD : 1 << cell.address.bit),
      );
    if (isInput ? isModelled : !uses.some((one) => isSetting(this.scans[one.side]!, one.cell, usual)))
      return undefined;
    if (this.scans.some(({ loaded }) => offsetOfCell(loaded.program, cell) === undefined)) return undefined;
    const start = program.layout.valueAt(at).start;
    const own =
      address.kind === "float"
        ? [start, start + 1].map((word) => this.cells.word(program.layout, word))
        : [cell.variable];
    return {
      kind: isInput ? "field" : "setting",
      sort: address.kind === "float" ? "float" : address.kind === "bit" ? "bit" : "word",
      variables: own.map((variable) =>
        [...new Set(this.binders.map((bind) => bind(variable)))].filter(({ name }) => name !== undefined),
      ),
      points: [point],
      address: point,
      blocked: isInput ? this.inputs.rackLost(Math.floor(cell.address.element / GROUPS_PER_RACK)) : t.FALSE,
    };
  }
}

function isLinked({ plan, modules }: Study): boolean {
  return (
    plan.program.blockTransfers.length > 0 ||
    modules.some(({ setup }) => setup) ||
    plan.program.uses.some(({ address }) => address.type === "MG")
  );
}
