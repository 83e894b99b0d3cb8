import { ErrorCode } from "@mvi71/module";
import { formatAddress, GROUPS_PER_RACK, RACK_COUNT, RACK_STATUS, WHOLE_WORD } from "@mvi71/plc-sim";
import {
  any,
  between,
  bitOf,
  BOOL,
  choose,
  constant,
  differ,
  eachBit,
  FALSE,
  not,
  or,
  same,
  type Space,
  subtract,
  type Term,
  variablesIn,
  WORD,
} from "@mvi71/plc-sim/terms";
import { groupedBy } from "../../base/grouped.js";
import { unlessRefused } from "../../base/input-error.js";
import { formatSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { FaultPlace } from "../../hardware/faults/fault-request.js";
import { cardSlots, cardTransfers } from "../../inspect/other-slots.js";
import { addressAt, placesIn } from "../../inspect/ranges.js";
import { isMoving } from "../../inspect/point-source.js";
import { floatOf } from "../ladder/readers.js";
import type { DataPath } from "../study/data-map.js";
import { OTHER_VALUES, type OtherValue, otherWord, type Source } from "../study/sources.js";
import type { Study } from "../study/study.js";
import type { Control } from "./controls.js";

/** The ways in which a slave can fail, and the error code that each leaves. */
const SLAVE_FAILURES = [
  { fault: { kind: "silent" }, error: ErrorCode.noResponse },
  { fault: { kind: "exception", code: 4 }, error: 4 },
  { fault: { kind: "exception", code: 2 }, error: 2 },
  { fault: { kind: "bad-crc" }, error: ErrorCode.badChecksum },
] as const;

/** One register, coil or card word on its way into the data table. */
interface Arrival {
  readonly point: string;
  readonly at: number;
  readonly mask: number;
  readonly swapsBytes?: boolean;
  /** Its point holds both words of a float. */
  readonly isEnron?: boolean;
  /** It comes from a master such as a SCADA, which is an HMI by another way. */
  readonly isSetting?: boolean;
  readonly blocked: Term;
}

/**
 * Cuts the ladder off at its modules and cards, by the data map. Polled values, error codes and cards' words become
 * terms over controls, which every version shares, because they are named by their points.
 */
export class PlantInputs {
  readonly controls: Control[] = [];
  /** What each variable is in a rack that nobody has touched. */
  readonly usual = new Map<Term, number>();
  private readonly named = new Map<string, Term>();

  constructor(private readonly space: Space) {}

  rackLost(rack: number): Term {
    return rack > 0 && rack < RACK_COUNT ? this.failure(`rack ${rack}`, { rack }, [{ kind: "rack" }]) : FALSE;
  }

  slotFailed(study: Study, slot: Slot): Term {
    const module = study.rack.moduleIn(slot)?.name;
    if (!module && !cardSlots(study.plan).some((card) => formatSlot(card) === formatSlot(slot))) return FALSE;
    const own = this.failure(`slot ${formatSlot(slot)}`, module ? { module } : { slot: formatSlot(slot) }, [
      { kind: "backplane" },
    ]);
    return or(own, this.rackLost(slot.rack));
  }

  /** By offset, the words of one version that the plant decides. */
  wordsOf(study: Study): Map<number, Term> {
    const { rack, plan, graph } = study;
    const { words } = rack.processor;
    const given = new Map<number, Term>();
    const arrivals = [
      ...this.polled(study, given),
      ...this.fromCards(study),
      ...this.fromMasters(study),
    ].filter(({ point }) => unlessRefused(() => rack.get(point)) !== undefined);
    const floats = arrivals.map(({ at, mask, swapsBytes }) =>
      mask === WHOLE_WORD && !swapsBytes && graph.readsAt(at).length > 0 ? floatOf(graph, at) : undefined,
    );
    arrivals.forEach((arrival, index) => {
      const { point, at, mask, swapsBytes, isEnron, blocked } = arrival;
      const float = floats[index];
      const other =
        float &&
        arrivals.find(
          (_, own) => Math.abs(own - index) === 1 && floats[own]?.at === float.at + 1 - 2 * float.half,
        );
      if (isEnron && !other) return;
      const parts = !other ? [arrival] : float.half === 0 ? [arrival, other] : [other, arrival];
      const isNew = parts.every((part) => !this.named.has(nameOf(part)));
      const variable = this.variableOf(arrival, words);
      if (isNew)
        this.controls.push({
          kind: arrival.isSetting ? "setting" : "field",
          sort: other ? "float" : mask === WHOLE_WORD ? "word" : "bit",
          variables: parts.map((part) => [this.variableOf(part, words)]),
          points: isEnron ? [point] : parts.map((part) => part.point),
          address:
            mask === WHOLE_WORD
              ? formatAddress(plan.program.layout.valueAt(other ? float!.at : at).address)
              : `${addressAt(plan.program, at)}/${Math.log2(mask)}`,
          moves: isMoving(rack, point),
          blocked,
        });
      const before = given.get(at) ?? constant(words[at]!);
      if (mask !== WHOLE_WORD)
        given.set(
          at,
          eachBit((bit) => ((mask >> bit) & 1 ? variable : bitOf(before, bit))),
        );
      else given.set(at, swapsBytes ? eachBit((bit) => bitOf(variable, bit ^ 8)) : variable);
    });
    RACK_STATUS.forEach(({ faults }, index) => {
      const racks = rack.processor.racks.inUse.filter(
        (number) => Math.floor(number / GROUPS_PER_RACK) === index,
      );
      if (racks.length > 0)
        given.set(
          faults,
          eachBit((bit) =>
            racks.includes(8 * index + bit) && bit < 8 ? this.rackLost(8 * index + bit) : FALSE,
          ),
        );
    });
    return given;
  }

  /** For the variable of each source, what a twin finds in its place. Each group has a control that chooses that, and one that gives only zeros. */
  otherValuesOf(sources: readonly Source[], wordAt: (at: number) => Term): Map<Term, Term> {
    const others = new Map<Term, Term>();
    for (const [twinGroup, own] of groupedBy(sources, ({ group }) => group)) {
      const [choice, zeroing] = [OTHER_VALUES.length, 1].map((most) => {
        const variable = this.space.variable(`twin ${twinGroup} ${most}`, between(0, most));
        this.controls.push({
          kind: "field",
          sort: "choice",
          variables: [[variable]],
          points: [],
          blocked: FALSE,
          twinGroup,
        });
        return variable;
      }) as [Term, Term];
      for (const source of own) {
        const isBit = source.mask !== WHOLE_WORD;
        const word = wordAt(source.at);
        for (const variable of variablesIn([isBit ? bitOf(word, Math.log2(source.mask)) : word])) {
          const bit = variable.sort === "bool";
          const termOf = (kind: OtherValue): Term => {
            if (kind === "opposite" && source.floatHalf === undefined)
              return bit ? not(variable) : subtract(-1, variable);
            const value = otherWord(source, kind, 0);
            return bit ? constant(Number(value !== 0), "bool") : constant(value);
          };
          others.set(
            variable,
            OTHER_VALUES.reduce(
              (rest, kind, at) => choose(same(choice, at + 1), termOf(kind), rest),
              choose(same(zeroing, 1), termOf("zero"), variable),
            ),
          );
        }
      }
    }
    return others;
  }

  private variableOf(arrival: Arrival, words: Int16Array): Term {
    const { at, mask, swapsBytes } = arrival;
    const name = nameOf(arrival);
    if (!this.named.has(name)) {
      const word = swapsBytes ? (((words[at]! << 8) | ((words[at]! >> 8) & 0xff)) << 16) >> 16 : words[at]!;
      this.named.set(name, this.space.variable(name, mask === WHOLE_WORD ? WORD : BOOL));
      this.usual.set(this.named.get(name)!, mask === WHOLE_WORD ? word : Number((words[at]! & mask) !== 0));
    }
    return this.named.get(name)!;
  }

  private failure(
    name: string,
    place: FaultPlace,
    faults: NonNullable<Control["faults"]>,
    blocked = FALSE,
  ): Term {
    if (!this.named.has(name)) {
      const variable = this.space.variable(name, between(0, faults.length));
      this.named.set(name, variable);
      this.controls.push({
        kind: "failure",
        sort: "choice",
        variables: [[variable]],
        points: [],
        faults,
        place,
        blocked,
      });
    }
    return differ(this.named.get(name)!, 0);
  }

  private moduleFailed(study: Study, module: string): Term {
    const { slot } = study.rack.module(module).plan;
    return slot ? this.slotFailed(study, slot) : FALSE;
  }

  /** It also puts the error codes among the given words. */
  private polled(study: Study, given: Map<number, Term>): Arrival[] {
    return study.paths.flatMap((path: DataPath) => {
      const { module, port, slave, errorAt, portName } = path;
      if (study.rack.module(module).port(port).device.commandError(path.index) !== 0 || slave === 0)
        return [];
      const [name, isCutOff] = [`${portName}.slave${slave}`, this.moduleFailed(study, module)];
      const faults = SLAVE_FAILURES.map(({ fault }) => fault);
      const fails = this.failure(name, { module, port, slave }, faults, isCutOff);
      const error = SLAVE_FAILURES.reduce(
        (rest, one, at) => choose(same(this.named.get(name)!, at + 1), one.error, rest),
        constant(0),
      );
      if (errorAt !== undefined) given.set(errorAt, error);
      const { reads, values, swapsBytes, isEnron } = path;
      const blocked = any([fails, isCutOff]);
      return values.flatMap(({ point, at, mask }) =>
        reads && at !== undefined ? [{ point, at, mask, swapsBytes, isEnron, blocked }] : [],
      );
    });
  }

  private fromCards(study: Study): Arrival[] {
    return cardTransfers(study.plan, study.rack.processor.words, "read").flatMap((transfer) =>
      placesIn(transfer).map((at, word) => ({
        point: `slot${formatSlot(transfer)}.read:${word}`,
        at,
        mask: WHOLE_WORD,
        blocked: this.slotFailed(study, transfer),
      })),
    );
  }

  /** An outside master on a slave port can write any word of the read area that no command fills. */
  private fromMasters(study: Study): Arrival[] {
    const taken = new Set(
      study.paths.flatMap(({ errorAt, reads, values }) => [
        errorAt,
        ...(reads ? values.map(({ at }) => at) : []),
      ]),
    );
    return study.modules.flatMap(({ module, setup, addresses }) => {
      if (!setup?.ports.some(({ config }) => config.role === "slave")) return [];
      const blocked = this.moduleFailed(study, module.name);
      return addresses.read.flatMap((at, word) =>
        at === undefined || taken.has(at)
          ? []
          : [
              {
                point: `${module.pointPrefix}db:${setup.readArea.start + word}`,
                at,
                mask: WHOLE_WORD,
                isSetting: true,
                blocked,
              },
            ],
      );
    });
  }
}

function nameOf({ point, isEnron, at }: Arrival): string {
  return isEnron ? `${point} ${at % 2}` : point;
}
