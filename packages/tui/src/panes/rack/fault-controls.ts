import { InputError, parseDuration, type Rack } from "@mvi71/rack";
import { type FaultKind, type FaultPlace, type FaultRequest, FAULTS } from "@mvi71/rack/inspect";
import type { Session } from "../../session/session.js";
import { type Choice, span } from "../../widgets/index.js";

/** Starts or ends one fault at one place. */
export interface FaultSwitch extends Choice {
  readonly kind: FaultKind;
  readonly isOn: boolean;
}

interface Question {
  readonly title: string;
  readonly initial: string;
  read(text: string): Partial<FaultRequest>;
}

export function wholeNumber(text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`Type a whole number from ${least} to ${most}.`);
}

const QUESTIONS: Partial<Record<FaultKind, Question>> = {
  exception: { title: "Exception code", initial: "4", read: (text) => ({ code: wholeNumber(text, 1, 255) }) },
  slow: {
    title: "How long the answer takes",
    initial: "2s",
    read: (text) => ({ delayMs: parseDuration(text) }),
  },
  noise: {
    title: "Per cent of bytes that are corrupted",
    initial: "10",
    read: (text) => ({ rate: wholeNumber(text, 1, 100) / 100 }),
  },
};

function isActive(rack: Rack, kind: FaultKind, place: FaultPlace): boolean {
  const { module, slot, rack: number, port, slave } = place;
  return rack.faults.active.some(
    (fault) =>
      fault.kind === kind &&
      fault.slave === slave &&
      fault.slot === slot &&
      fault.rack === number &&
      (fault.port ?? 1) === (port ?? 1) &&
      (module === undefined || rack.module(fault.module).name === module),
  );
}

/** A switch for each of these faults at one place, unless faults are hidden. */
export function faultSwitches(
  session: Session,
  kinds: readonly FaultKind[],
  place: FaultPlace,
): FaultSwitch[] {
  return session.shows("faults") ? kinds.map((kind) => faultSwitch(session, kind, place)) : [];
}

function faultSwitch(session: Session, kind: FaultKind, place: FaultPlace): FaultSwitch {
  const { faults } = session.rack;
  const isOn = isActive(session.rack, kind, place);
  const start = (options: Partial<FaultRequest> = {}): void =>
    session.perform({ kind: "fault", fault: { kind, ...place, ...options } });
  const pick = (): void => {
    const question = QUESTIONS[kind];
    if (isOn) {
      // Those of single slaves and slots have switches of their own, and stay as they are.
      const others = faults.active.filter(
        (fault) => (fault.slave ?? fault.slot) !== undefined && (place.slave ?? place.slot) === undefined,
      );
      session.perform({ kind: "clear", fault: kind, place });
      for (const fault of others)
        if (!faults.active.includes(fault)) session.perform({ kind: "fault", fault });
    } else if (question) session.ask({ ...question, submit: (text) => start(question.read(text)) });
    else start();
  };
  const { deed, effect } = FAULTS[kind];
  const line = isOn
    ? [span(" ON ", "badBadge"), ` End the ${kind} fault`, span(`  ${effect}`, "dim")]
    : [deed.padEnd(29), span(kind, "dim")];
  return { kind, isOn, line, pick };
}
