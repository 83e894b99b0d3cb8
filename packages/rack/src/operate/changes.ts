import { type Address, formatAddress, isDirect, type Rung, storedValuesOf } from "@mvi71/plc-sim";
import { Subject } from "rxjs";
import { InputError } from "../base/input-error.js";
import { perRack } from "../hardware/rack/per-rack.js";
import type { Point } from "../hardware/rack/points/point.js";
import type { Scalar } from "../hardware/rack/points/point-value.js";
import { Rack } from "../hardware/rack/rack.js";
import type { Assignment, RackPlan } from "../hardware/rack/rack-plan.js";
import { editsOf } from "./edit-program.js";
import { actionsOn, perform } from "./perform.js";
import { type Preset, presetsIn } from "./presets.js";
import type { RackAction } from "./rack-action.js";

/** Stands where a message would name the file that an edit came from. */
export const TYPED = "edited on the screen";

export type Change = Extract<RackAction, { kind: "edit" | "put-back" }>;

interface Plans {
  readonly loaded: RackPlan;
  /** With the edited rungs and their files, and with the words that the user set at the end of `data`. */
  readonly edited: RackPlan;
}

interface Undoable {
  readonly what: string;
  readonly inverse: readonly Change[];
}

/** Ask before the first action on a rack, even one of a replay: the words are followed from then on. */
export const changesOf = perRack((rack) => new Changes(rack));

/**
 * What a user has changed in a running program: its rungs, and the words of its data table. An input or output
 * that was set is a test and no change, and neither is a word that the ladder has since overwritten.
 */
export class Changes {
  /** Says what each `make` and `undo` did. */
  readonly done$ = new Subject<string>();
  private readonly setWords = new Map<string, { readonly point: Point; readonly value: Scalar }>();
  /** What could be undone after each `make` and `undo`, and how many actions the rack had had by then. */
  private history: { readonly actions: number; readonly undoable: readonly Undoable[] }[] = [];
  private actions = 0;
  private latest: { readonly plans: Plans; readonly words: readonly Assignment[] } | undefined;
  private saved: string;

  constructor(private readonly rack: Rack) {
    this.saved = this.fingerprint();
    actionsOn(rack).subscribe(({ action, by }) => {
      this.actions++;
      if (action.kind === "edit") this.noteEdit();
      else if (by === "screen" && (action.kind === "set" || action.kind === "put-back")) {
        const values = action.kind === "set" ? action.value : action.values;
        this.noteWords(action.point, Array.isArray(values) ? values.length : 1);
      }
    });
  }

  /** The words that differ from the load, in the order in which they were set. */
  get words(): readonly Assignment[] {
    this.plans();
    return this.latest!.words;
  }

  get isUnsaved(): boolean {
    const { loaded, edited } = this.plans();
    return edited !== loaded && this.fingerprint() !== this.saved;
  }

  /** What `undo` would take back. */
  get lastChange(): string | undefined {
    return this.undoable.at(-1)?.what;
  }

  /** The same objects until something changes. With nothing changed, `edited` is `loaded`. */
  plans(): Plans {
    for (const [address, { point, value }] of this.setWords) {
      if (Object.is(point.row.read(0), value)) continue;
      this.setWords.delete(address);
      this.latest = undefined;
    }
    return (this.latest ??= this.work()).plans;
  }

  markSaved(): void {
    this.saved = this.fingerprint();
  }

  /** Lets the rack go back in time. A replay knows nothing of undoing or saving, so those are carried over. */
  across(rewind: () => void): void {
    const [history, saved] = [[...this.history], this.saved];
    rewind();
    this.history = history.filter(({ actions }) => actions <= this.actions);
    this.saved = saved;
  }

  /** Makes changes that one `undo` takes back. Only the first of them may be refused. */
  make(what: string, changes: readonly Change[]): void {
    const { rack } = this;
    const inverse = changes.flatMap((change): Change[] => {
      if (change.kind === "edit") return this.edit(change);
      const values = rack.point(change.point).readMany(change.values.length);
      perform(rack, change, "screen");
      return [{ ...change, values }];
    });
    this.history.push({
      actions: this.actions,
      undoable: [...this.undoable, { what, inverse: inverse.reverse() }],
    });
    this.done$.next(what);
  }

  /** Says what it took back. */
  undo(): string {
    const last = this.undoable.at(-1);
    if (!last) throw new InputError("There is no edit of a rung or a command to undo.");
    for (const change of last.inverse) perform(this.rack, change, "screen");
    this.history.push({ actions: this.actions, undoable: this.undoable.slice(0, -1) });
    this.done$.next(`Undone: ${last.what}`);
    return last.what;
  }

  private get undoable(): readonly Undoable[] {
    return this.history.at(-1)?.undoable ?? [];
  }

  /** A typed preset holds even if the rung's text had it already. Gives what takes it all back, last step first. */
  private edit(change: Change & { kind: "edit" }): Change[] {
    const { rack } = this;
    const edits = editsOf(rack.plan);
    const departed = (rungs: readonly Rung[]): Preset[] =>
      presetsIn(rack, rungs).filter(({ inText, live }) => live !== inText);
    const before = departed(rack.plan.program.rungs);
    perform(rack, change, "screen");
    const { rungs } = rack.plan.program;
    const typed = rungs.filter(({ edit }) => edit && !edits.rungEdits.includes(edit));
    for (const { point, inText } of departed(typed))
      perform(rack, { kind: "put-back", point, values: [inText] }, "screen");
    const kept = new Set(departed(rungs).map(({ point }) => point));
    const lost = before.filter(({ point }) => !kept.has(point));
    return [
      ...lost.map(({ point, live }): Change => ({ kind: "put-back", point, values: [live] })),
      { kind: "edit", edits },
    ];
  }

  private fingerprint(): string {
    return JSON.stringify([editsOf(this.rack.plan), this.words]);
  }

  private work(): NonNullable<Changes["latest"]> {
    const { plan: running, loadedPlan: loaded } = this.rack;
    const isAsLoaded = JSON.stringify(editsOf(running)) === JSON.stringify(editsOf(loaded));
    const plan = isAsLoaded ? loaded : running;
    const untouched = this.setWords.size > 0 ? new Rack(plan) : undefined;
    const words = [...this.setWords.values()]
      .filter(({ point, value }) => untouched!.get(point.name) !== value)
      .map(({ point, value }) => ({ point: point.name, value, place: { file: TYPED } }));
    const edited = words.length > 0 ? { ...plan, data: [...plan.data, ...words] } : plan;
    return { plans: { loaded, edited }, words };
  }

  private noteEdit(): void {
    const { program, words } = this.rack.processor;
    this.latest = undefined;
    for (const address of this.setWords.keys())
      if (program.layout.locateNow(program.parseAddress(address), words) < 0) this.setWords.delete(address);
    // A preset that was typed into a rung must outlast the rack file's `data` for the same word.
    for (const { address, value } of storedValuesOf(program.rungs.filter(({ edit }) => edit)))
      if (words[program.layout.offsetOf(address)] === value) this.noteWord(address);
  }

  private noteWords(name: string, count: number): void {
    const { rack } = this;
    const { length = count } = rack.point(name);
    const first = rack.plan.program.findAddress(name.replace(/,.*/s, ""));
    if (!first || !isDirect(first)) return;
    const { element, bit = 0, kind, file } = first;
    const walksBits = kind === "bit" && rack.plan.program.layout.file(file)?.wordsPerElement === 1;
    for (let index = 0; index < length; index++) {
      const next = walksBits
        ? { element: element + ((bit + index) >> 4), bit: (bit + index) & 15 }
        : { element: element + index };
      this.noteWord({ ...first, ...next });
    }
  }

  private noteWord(address: Address): void {
    if (address.type === "I" || address.type === "O" || address.indexed || !isDirect(address)) return;
    const name = formatAddress(address);
    const point = this.rack.point(this.rack.plan.program.spell(address));
    const value = point.row.read(0);
    // A word that one of its bits has changed is still the user's.
    for (const [other, earlier] of this.setWords)
      if (address.kind === "bit" && name.startsWith(`${other}/`))
        this.setWords.set(other, { ...earlier, value: earlier.point.row.read(0) });
    this.setWords.delete(name);
    if (typeof value === "string" || Number.isFinite(value)) this.setWords.set(name, { point, value });
    this.latest = undefined;
  }
}
