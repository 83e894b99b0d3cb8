import { WHOLE_WORD } from "@mvi71/plc-sim";
import type { Bits, WordBits } from "../../analysis/ladder/bits.js";
import type { LadderRoles } from "../../analysis/study/ladder-roles.js";
import type { WordValue } from "../../analysis/study/sequence-steps.js";
import { floatFromBits } from "../../base/float-words.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { bitsOf } from "../../inspect/ranges.js";

/** A state lasts if it is held for this long, and for more than two scans. Anything shorter is a pulse. */
const LASTING_MS = 250;
/** A flashing state lasts too, once its spells of at least `FLASH_MS` add up to `FLASHING_MS`. */
const [FLASH_MS, FLASHING_MS] = [100, 1000];

/** A coil or a word in a state other than the one that it began in. */
export interface Alarm extends WordValue {
  /** What those bits held at first. */
  readonly before: number;
  /** The two values as a user reads them: 0 or 1 for a bit, and the whole number for a float. */
  readonly state: number;
  readonly was: number;
  readonly afterMs: number;
}

export function holdsValue(words: Int16Array, { at, mask, value }: WordValue): boolean {
  return (words[at]! & mask) === value;
}

/** Records the states that the ladder's coils and decided words take, from now on. */
export class AlarmWatch {
  /** The first lasting spell of each state that has had one, and the spells that go on. */
  private readonly lasting = new Map<number, Alarm>();
  private readonly running = new Map<number, Alarm>();
  /** When each state was first seen, however briefly. */
  private readonly firstsMs = new Map<number, number>();
  /** The time that each state has spent in flashes. */
  private readonly flashedMs = new Map<number, number>();
  private readonly changedBack = new Set<number>();
  private readonly before: Int16Array;
  private readonly offsets: Int32Array;
  private readonly last: Int32Array;
  private readonly moved: Int32Array;
  private readonly startMs: number;
  private readonly lastingMs: number;

  constructor(
    private readonly rack: Rack,
    private readonly roles: LadderRoles,
  ) {
    const { alarmBits, alarmWords } = roles;
    this.before = rack.processor.words.slice();
    this.offsets = Int32Array.from(new Set([...alarmBits.keys(), ...alarmWords.keys()]));
    this.last = this.offsets.map((at) => this.before[at]!);
    this.moved = new Int32Array(this.offsets.length);
    this.startMs = rack.timeMs;
    this.lastingMs = Math.max(LASTING_MS, 2.5 * rack.processor.scanTimeMs);
  }

  /** Call it at the end of each scan. */
  look(): void {
    const { offsets, last } = this;
    const { words } = this.rack.processor;
    for (let index = 0; index < offsets.length; index++) {
      const word = words[offsets[index]!]!;
      if (word === last[index]) continue;
      const [at, changed] = [offsets[index]!, (word ^ last[index]!) & WHOLE_WORD];
      const coils = this.roles.alarmBits.get(at);
      const places = coils === undefined ? [WHOLE_WORD] : bitsOf(changed & coils).map((bit) => 1 << bit);
      for (const mask of places) this.change({ at, mask, value: word & mask });
      this.moved[index]! |= changed;
      last[index] = word;
    }
  }

  /** Each state that has lasted, in order of time. */
  alarms(): Alarm[] {
    this.running.forEach((alarm) => this.keepIfLasting(alarm));
    return [...this.lasting.values()].sort((a, b) => a.afterMs - b.afterMs);
  }

  /** 0 if the watch began in this state, and Infinity if it has not been seen. */
  firstMs(state: WordValue): number {
    return holdsValue(this.before, state) ? 0 : (this.firstsMs.get(keyOf(state)) ?? Infinity);
  }

  /** Whether a place has gone back to how it began, after a spell that lasted. */
  hasChangedBack({ at, mask }: WordBits): boolean {
    return this.changedBack.has(keyOf({ at, mask, value: 0 }));
  }

  /** The bits of the watched words that have never moved. */
  still(): Bits {
    return new Map(Array.from(this.offsets, (at, index) => [at, WHOLE_WORD & ~this.moved[index]!]));
  }

  private change(now: WordValue): void {
    const { at, mask, value } = now;
    const place = keyOf({ at, mask, value: 0 });
    const ended = this.running.get(place);
    if (ended && this.running.delete(place)) this.endSpell(ended);
    if (ended && this.lasting.has(keyOf(ended)) && holdsValue(this.before, now)) this.changedBack.add(place);
    const codes = mask === WHOLE_WORD ? this.roles.alarmWords.get(at) : undefined;
    if (holdsValue(this.before, now) || codes?.every((code) => (code & mask) !== value)) return;
    const afterMs = this.rack.timeMs - this.startMs;
    if (!this.firstsMs.has(keyOf(now))) this.firstsMs.set(keyOf(now), afterMs);
    const [state, was] = [this.shown(this.rack.processor.words, now), this.shown(this.before, now)];
    this.running.set(place, { ...now, before: this.before[at]! & mask, state, was, afterMs });
  }

  private endSpell(alarm: Alarm): void {
    this.keepIfLasting(alarm);
    const [key, spellMs] = [keyOf(alarm), this.rack.timeMs - this.startMs - alarm.afterMs];
    if (this.lasting.has(key) || spellMs < Math.max(FLASH_MS, 2.5 * this.rack.processor.scanTimeMs)) return;
    this.flashedMs.set(key, (this.flashedMs.get(key) ?? 0) + spellMs);
    if (this.flashedMs.get(key)! >= FLASHING_MS)
      this.lasting.set(key, { ...alarm, afterMs: this.firstsMs.get(key)! });
  }

  private keepIfLasting(alarm: Alarm): void {
    const hasLasted = this.rack.timeMs - this.startMs - alarm.afterMs >= this.lastingMs;
    if (hasLasted && !this.lasting.has(keyOf(alarm))) this.lasting.set(keyOf(alarm), alarm);
  }

  private shown(words: Int16Array, { at, mask }: WordBits): number {
    if (mask !== WHOLE_WORD) return Number((words[at]! & mask) !== 0);
    const isFloat = this.rack.plan.program.layout.fileAt(at).type === "F";
    return isFloat ? floatFromBits((words[at]! << 16) | (words[at + 1]! & WHOLE_WORD)) : words[at]!;
  }
}

function keyOf({ at, mask, value }: WordValue): number {
  return (at * 2 ** 16 + mask) * 2 ** 16 + value;
}
