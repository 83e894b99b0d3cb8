import { signedWord } from "@mvi71/module";
import { TableCopy, WHOLE_WORD } from "@mvi71/plc-sim";
import type { Bits, WordBits } from "../../analysis/ladder/bits.js";
import type { LadderRoles } from "../../analysis/study/ladder-roles.js";
import type { WordValue } from "../../analysis/study/sequence-steps.js";
import { floatFromBits } from "../../base/float-words.js";
import type { Rack } from "../../hardware/rack/rack.js";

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

/** The record of one value that a place has taken. */
interface State {
  readonly value: number;
  /** When it was first seen, however briefly. */
  readonly firstMs: number;
  /** The time that it has spent in flashes. */
  flashedMs: number;
  hasLasted: boolean;
}

/** The record of a coil or a word that has moved. A busy coil moves in every scan, so the record is changed in place. */
interface Place extends WordBits {
  readonly states: Map<number, State>;
  /** The values that could be an alarm, if not all could. */
  readonly codes: readonly number[] | undefined;
  /** The spell that goes on: its state, its start, its turn among all spells, and the word after this one at its start. */
  spell: State | undefined;
  sinceMs: number;
  turn: number;
  nextWord: number;
  hasChangedBack: boolean;
}

/** The record of a watched word. Its places are by bit number, and a word that is watched whole has one. */
interface Word {
  readonly at: number;
  /** Words that change in one scan are taken in this order. */
  readonly rank: number;
  readonly coils: number | undefined;
  readonly places: (Place | undefined)[];
  moved: number;
}

/** Records the states that the ladder's coils and decided words take, from now on. */
export class AlarmWatch {
  /** The first lasting spell of each state that has had one. */
  private readonly lasting: Alarm[] = [];
  private readonly places: Place[] = [];
  private readonly watched: ReadonlyMap<number, Word>;
  private readonly before: Int16Array;
  private readonly last: TableCopy;
  private readonly startMs: number;
  private readonly lastingMs: number;
  private readonly flashMs: number;
  private turns = 0;

  constructor(
    private readonly rack: Rack,
    private readonly roles: LadderRoles,
  ) {
    const { alarmBits, alarmWords } = roles;
    const { words, scanTimeMs } = rack.processor;
    const offsets = [...new Set([...alarmBits.keys(), ...alarmWords.keys()])];
    this.watched = new Map(
      offsets.map((at, rank) => [at, { at, rank, coils: alarmBits.get(at), places: [], moved: 0 }]),
    );
    this.before = words.slice();
    this.last = new TableCopy(words, offsets);
    this.startMs = rack.timeMs;
    this.lastingMs = Math.max(LASTING_MS, 2.5 * scanTimeMs);
    this.flashMs = Math.max(FLASH_MS, 2.5 * scanTimeMs);
  }

  /** Call it at the end of each scan. */
  look(): void {
    const { last } = this;
    const count = last.compare();
    if (count === 0) return;
    const { words } = this.rack.processor;
    const changed: Word[] = [];
    for (let index = 0; index < count; index++) {
      const at = last.changed[index]!;
      const word = this.watched.get(at);
      if (word) insertByRank(changed, word);
      else last.words[at] = words[at]!;
    }
    for (const word of changed) {
      const { at, coils } = word;
      const moved = (words[at]! ^ last.words[at]!) & WHOLE_WORD;
      if (coils === undefined) this.change(word, WHOLE_WORD);
      else for (let left = moved & coils; left !== 0; left &= left - 1) this.change(word, left & -left);
      word.moved |= moved;
      last.words[at] = words[at]!;
    }
  }

  /** Each state that has lasted, in order of time. */
  alarms(): Alarm[] {
    const open = this.places.filter(({ spell }) => spell && !spell.hasLasted);
    for (const place of open.sort((a, b) => a.turn - b.turn))
      if (this.elapsedMs - place.sinceMs >= this.lastingMs) this.keep(place, place.sinceMs);
    return this.lasting.toSorted((a, b) => a.afterMs - b.afterMs);
  }

  /** 0 if the watch began in this state, and Infinity if it has not been seen. */
  firstMs(state: WordValue): number {
    if (holdsValue(this.before, state)) return 0;
    return this.placeOf(state)?.states.get(state.value)?.firstMs ?? Infinity;
  }

  /** Whether a place has gone back to how it began, after a spell that lasted. */
  hasChangedBack(bits: WordBits): boolean {
    return this.placeOf(bits)?.hasChangedBack ?? false;
  }

  /** The bits of the watched words that have never moved. */
  still(): Bits {
    return new Map(Array.from(this.watched, ([at, { moved }]) => [at, WHOLE_WORD & ~moved]));
  }

  private get elapsedMs(): number {
    return this.rack.timeMs - this.startMs;
  }

  private placeOf({ at, mask }: WordBits): Place | undefined {
    return this.watched.get(at)?.places[lowestBit(mask)];
  }

  private change({ at, places }: Word, mask: number): void {
    const { words } = this.rack.processor;
    const place = (places[lowestBit(mask)] ??= this.newPlace(at, mask));
    const value = words[at]! & mask;
    const isAsBefore = (this.before[at]! & mask) === value;
    if (place.spell) this.endSpell(place, place.spell, isAsBefore);
    if (isAsBefore || place.codes?.includes(value) === false) return;
    const { states } = place;
    place.sinceMs = this.elapsedMs;
    if (!states.has(value))
      states.set(value, { value, firstMs: place.sinceMs, flashedMs: 0, hasLasted: false });
    place.spell = states.get(value);
    place.turn = this.turns++;
    place.nextWord = words[at + 1] ?? 0;
  }

  private newPlace(at: number, mask: number): Place {
    const codes = mask === WHOLE_WORD ? this.roles.alarmWords.get(at)?.map((code) => code & mask) : undefined;
    const states = new Map<number, State>();
    const place = {
      at,
      mask,
      states,
      codes,
      spell: undefined,
      sinceMs: 0,
      turn: 0,
      nextWord: 0,
      hasChangedBack: false,
    };
    this.places.push(place);
    return place;
  }

  private endSpell(place: Place, spell: State, isAsBefore: boolean): void {
    const spellMs = this.elapsedMs - place.sinceMs;
    if (!spell.hasLasted && spellMs >= this.lastingMs) this.keep(place, place.sinceMs);
    if (!spell.hasLasted && spellMs >= this.flashMs && (spell.flashedMs += spellMs) >= FLASHING_MS)
      this.keep(place, spell.firstMs);
    place.hasChangedBack ||= spell.hasLasted && isAsBefore;
    place.spell = undefined;
  }

  /** Makes an alarm of the spell that goes on. */
  private keep({ at, mask, spell, nextWord }: Place, afterMs: number): void {
    const { value } = spell!;
    const before = this.before[at]! & mask;
    const isFloat = this.rack.plan.program.layout.fileAt(at).type === "F";
    const shown = (word: number, next: number): number => {
      if (mask !== WHOLE_WORD) return Number(word !== 0);
      return isFloat ? floatFromBits((word << 16) | (next & WHOLE_WORD)) : signedWord(word);
    };
    const [state, was] = [shown(value, nextWord), shown(before, this.before[at + 1]!)];
    spell!.hasLasted = true;
    this.lasting.push({ at, mask, value, before, state, was, afterMs });
  }
}

function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

/** The words come nearly in order, and `sort` would cost more than all the rest of a look. */
function insertByRank(words: Word[], word: Word): void {
  let index = words.length;
  for (; index > 0 && words[index - 1]!.rank > word.rank; index--) words[index] = words[index - 1]!;
  words[index] = word;
}
