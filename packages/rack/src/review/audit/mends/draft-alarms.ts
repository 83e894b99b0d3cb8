// Drafts that make a ladder notice a failure, or go on noticing it. None decides what the process then does.
import { storesCommandErrors } from "@mvi71/module";
import { does, instructionText, PRE, RACK_STATUS, WHOLE_WORD } from "@mvi71/plc-sim";
import { has, spanOf } from "../../../analysis/ladder/bits.js";
import { wholeWord } from "../../../analysis/ladder/graph.js";
import { instructionAt } from "../../../analysis/ladder/operations.js";
import { readersOf } from "../../../analysis/ladder/readers.js";
import { moduleFilled } from "../../../analysis/study/module-filled.js";
import type { Source } from "../../../analysis/study/sources.js";
import { studyOf } from "../../../analysis/study/study.js";
import { inWords } from "../../../base/lists.js";
import { formatSlot, sameSlot } from "../../../hardware/backplane/slot.js";
import { named } from "../../../inspect/address-names.js";
import { holds, placesIn } from "../../../inspect/ranges.js";
import { alarmRung, cardWatchdog, changeWatchdog, timerOn } from "../../supervision/index.js";
import type { Alarm } from "../alarm-watch.js";
import type { Observations } from "../experiment.js";
import { UNNOTICED_MS } from "../failure-times.js";
import { addressOf } from "../names.js";
import type { Weakness } from "../weaknesses.js";
import type { Draft } from "./draft.js";
import type { Workshop } from "./workshop.js";

/** What a late watchdog's delay is cut to, if its time base is not to blame. */
const PROMPT_MS = 10_000;

function seenIn({ shownBy: [{ outcome }] }: Weakness): Observations {
  return outcome.seen!;
}

/** Each draft mends one finding, and they are tried in this order. */
export function draftsToNotice(shop: Workshop, weakness: Weakness): Draft[] {
  const { program, free } = shop;
  const { inUse } = seenIn(weakness);
  const stop = weakness.signalStop!;
  const alarmOn = (condition: string, where: Pick<Draft, "after"> | undefined): Draft =>
    shop.once(`alarm ${condition}`, () => {
      const { alarm, rungs } = alarmRung(free, [condition], "the backplane link");
      const summary = `Give the signal that the ladder already has an alarm bit of its own, ${alarm}.`;
      return where
        ? { summary, sets: [], after: where.after!.map(({ rung }) => ({ rung, text: rungs[0]!.text })) }
        : { summary, sets: [], last: rungs };
    });
  switch (stop.kind) {
    case "let-through":
      return [
        {
          summary: "Take every error code but 0 for an error.",
          rewrites: [{ ...stop, text: `${stop.isTrue ? "EQU" : "NEQ"} ${stop.address} 0` }],
        },
      ];
    case "overridden": {
      const signal = instructionAt(program, stop.signalAt);
      const contact = does(signal, "contact");
      const address = stop.address === undefined ? undefined : program.parseAddress(stop.address);
      if (!address)
        return [
          {
            summary: "Take the instruction that is always false out of the rung.",
            rewrites: [{ ...stop, text: "" }],
          },
        ];
      const isStuckOn = address.kind === "bit" && address.type !== "I" && stop.value === 1;
      const name = named(program, stop.address!);
      // The signal's contact is closed in a failure if the rung is held false, and open if it is held true.
      const inHealth =
        contact && `${(contact.closedBy === 1) === stop.isTrue ? "XIC" : "XIO"} ${signal.operands[0]!.text}`;
      return [
        ...(isStuckOn && inHealth
          ? [
              {
                summary: `Clear ${name} whenever there is no failure, so that it covers only the one that it was given for.`,
                after: [{ rung: stop.rung, text: `${inHealth} OTU ${stop.address}` }],
              },
            ]
          : []),
        ...(stop.isTrue ? [] : [alarmOn(instructionText(signal), undefined)]),
      ];
    }
    case "overwritten":
      return [alarmOn(`XIC ${stop.address}`, { after: [{ rung: stop.rung, text: "" }] })];
    case "unused-timer": {
      const timer = studyOf(shop.plan)
        .graph.operationsIn(program.rungs[stop.rung]!)
        .find(({ instruction }) => does(instruction, "timer"))!;
      return [
        alarmOn(
          `${does(timer.instruction, "timer")!.delay === "off" ? "XIO" : "XIC"} ${stop.address}/DN`,
          undefined,
        ),
      ];
    }
    case "slow-timer":
      return draftsToHasten(shop, (at) => addressOf(program, at) === stop.address);
    case "restarted-timer":
      return [];
    default: {
      const sources = inUse.values.map(({ source }) => shop.steady.sources[source]!);
      const drafts = [...new Map(sources.map((source) => [source.group, source])).values()].map((source) =>
        newWatchdog(shop, weakness, source),
      );
      return drafts.slice(0, 1).flatMap((draft) => draft ?? []);
    }
  }
}

function newWatchdog(shop: Workshop, { failure }: Weakness, { origin }: Source): Draft | undefined {
  const { program, free, steady } = shop;
  const adding = (subject: string, make: () => ReturnType<typeof alarmRung>, data?: Draft["data"]): Draft =>
    shop.once(`watchdog ${subject}`, () => {
      const { alarm, rungs } = make();
      const pointer = data ? "Have the module put its error codes where the ladder gets them. " : "";
      return {
        summary: `${pointer}Add an alarm bit, ${alarm}, that is on while there is no good data from ${subject}.`,
        sets: [],
        last: rungs,
        ...(data && { data }),
      };
    });
  if (origin.kind === "rack") {
    const bit = `S:${RACK_STATUS[origin.rack >> 3]!.faults}/${origin.rack & 7}`;
    return adding(`rack ${origin.rack.toString(8)}`, () =>
      alarmRung(free, [`XIC ${bit}`], `rack ${origin.rack.toString(8)}`),
    );
  }
  if (origin.kind === "card") {
    const { control } = program.blockTransfers.find(
      (one) => one.direction === "read" && sameSlot(one, origin.slot),
    )!;
    const subject = `card ${formatSlot(origin.slot)}`;
    return adding(subject, () => cardWatchdog(free, control, subject));
  }
  const { module, port, slave } = origin.path;
  if (failure!.port === undefined) {
    const link = shop.linkOf(module);
    if (link)
      return {
        summary: `Add rungs whose bit, ${link.good}, is on only while blocks cross both ways.`,
        sets: [],
        first: link.rungs,
      };
    const [counter] = steady.modules.find(({ name }) => name === module)!.status;
    return counter === undefined
      ? undefined
      : adding(`module ${module}`, () =>
          changeWatchdog(free, addressOf(program, counter), `module ${module}`),
        );
  }
  const reads = steady.paths.filter(
    (path) => path.module === module && path.port === port && path.slave === slave && path.reads,
  );
  const list = reads.every(({ errorAt }) => errorAt !== undefined)
    ? undefined
    : shop.once(`errors ${module} ${port}`, () => newErrorList(shop, module, port));
  const words = reads.map(({ errorAt, index }) => (list ? list.words[index] : errorAt));
  if (words.includes(undefined)) return undefined;
  const subject = `port ${port} slave ${slave}`;
  return adding(
    subject,
    () =>
      alarmRung(
        free,
        words.map((at) => `NEQ ${addressOf(program, at!)} 0`),
        subject,
      ),
    list?.data,
  );
}

/** The last words of the read area that the ladder keeps, that nothing fills, and that no rung acts on. */
function newErrorList(
  shop: Workshop,
  module: string,
  port: 1 | 2,
): { words: (number | undefined)[]; data: Draft["data"] } | undefined {
  const setup = shop.setupOf(module);
  const { commands, config, where } = setup.ports[port - 1]!;
  const place = where("commandErrorPointer");
  const filled = moduleFilled(setup);
  const isFree = (word: number): boolean => {
    const at = setup.locateReadWord(word);
    return (
      at !== undefined &&
      !filled.some((range) => holds(range, word)) &&
      readersOf(studyOf(shop.plan).graph, at).length === 0
    );
  };
  const start = placesIn(setup.readArea).findLast((first) =>
    placesIn({ start: first, count: commands.length }).every(isFree),
  );
  // A list that the module already keeps outside the read area may be there for a master to read.
  const isServed =
    storesCommandErrors(config.commandErrorPointer) && setup.ports.some((one) => one.config.role === "slave");
  if (start === undefined || place.kind !== "address" || isServed) return undefined;
  return {
    words: commands.map((_, index) => setup.locateReadWord(start + index)),
    data: { [place.address]: start },
  };
}

export function draftsToNoticeSooner(shop: Workshop, weakness: Weakness): Draft[] {
  const [alarm] = seenIn(weakness).noticed as [Alarm];
  return draftsToHasten(shop, (at) => has(studyOf(shop.plan).graph.influenceOf([wholeWord(at)]), alarm));
}

function draftsToHasten({ plan, program }: Workshop, picks: (at: number) => boolean): Draft[] {
  const { graph } = studyOf(plan);
  return graph.operations.flatMap(({ instruction, writes, place }): Draft[] => {
    const [timer, at] = [does(instruction, "timer"), writes[0]?.first];
    const ms = timer && at !== undefined ? (graph.words[at + PRE]! * timer.tickUs) / 1000 : 0;
    if (timer?.delay !== "on" || ms <= UNNOTICED_MS || !picks(at!)) return [];
    const promptMs =
      timer.tickUs === 1e6 && ms / 100 >= 1000 && ms / 100 < UNNOTICED_MS ? ms / 100 : PROMPT_MS;
    const address = addressOf(program, at!);
    return [
      {
        summary: `Shorten ${named(program, address)} from ${ms / 1000} s to ${promptMs / 1000} s, if that delay is not meant.`,
        rewrites: [{ ...place, text: timerOn(address, promptMs) }],
      },
    ];
  });
}

/** Keeps one of the ladder's own alarms standing until blocks cross both ways and carry real readings. */
export function draftsToStayInAlarm(shop: Workshop, weakness: Weakness): Draft[] {
  const { program, steady, plan } = shop;
  const { graph } = studyOf(plan);
  const { resumed, zerosRead } = seenIn(weakness);
  const effect = weakness.code === "stale-resumed" ? resumed! : zerosRead;
  const { origin } = steady.sources[effect.values[0]?.source ?? -1] ?? {};
  if (origin?.kind !== "slave" || weakness.failure!.port !== undefined) return [];
  // A boot may be over before any alarm notices it, so the alarms are those of a dead backplane.
  const dead = shop.trials.filter(
    ({ failure }) => failure?.fault === "backplane" && failure.module === origin.path.module,
  );
  const alarms = [
    ...(weakness.code === "stale-resumed" ? [resumed!.alarm] : []),
    ...dead.flatMap(({ outcome }) => outcome.seen?.noticed ?? []),
  ];
  const guards = [...new Map(alarms.map((alarm) => [`${alarm.at} ${alarm.mask}`, alarm])).values()].filter(
    (alarm) =>
      alarm.mask !== WHOLE_WORD &&
      !has(steady.roles.outputs, alarm) &&
      effect.bits.every(
        (bit) =>
          has(graph.influenceOf([spanOf(alarm)]), bit) && (bit.at !== alarm.at || bit.mask !== alarm.mask),
      ),
  );
  const link = guards.length > 0 ? shop.linkOf(origin.path.module) : undefined;
  return (link ? guards.slice(0, 2) : []).map(({ at, mask, value }): Draft => {
    const address = addressOf(program, at, mask);
    const text = `XIO ${link!.good} ${value ? "OTL" : "OTU"} ${address}`;
    const restores = graph
      .writesAt(at)
      .filter(
        (write) => write.mask & mask && does(write.use.instruction, "latch")?.state !== Number(value !== 0),
      );
    return {
      summary: `Add rungs whose bit, ${link!.good}, is on only while blocks cross both ways and carry real readings. Keep ${inWords([named(program, address)])} ${value ? "on" : "off"} while that is off.`,
      sets: [{ at, mask }],
      first: [...link!.rungs, { comment: "", text }],
      after: restores.map(({ operation }) => ({ rung: operation.place.rung, text })),
    };
  });
}
