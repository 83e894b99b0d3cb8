import type { Program } from "@mvi71/plc-sim";
import { inWords } from "../../base/lists.js";
import { named } from "../../inspect/address-names.js";
import type { Explanation } from "../../inspect/finding.js";
import { describeRungs } from "../../inspect/rung-lists.js";
import type { Hold, StalledTransfer } from "./stalled-transfer.js";

const MNEMONICS = { read: "BTR", write: "BTW" };
const ENDINGS = { error: "ended in ER", done: "ended in DN", none: "has not run" };
const MOST_RELEASES = 2;

interface StallWords extends Pick<Explanation, "fix"> {
  /** Whole sentences that name the likeliest hold. */
  readonly cause: string;
  /** Where to look first, as indexes into the program's rungs. */
  readonly rungs: readonly number[];
}

/** Undefined if the trace found nothing that holds a transfer. */
export function explainStalledTransfer(program: Program, { holds }: StalledTransfer): StallWords | undefined {
  const [hold] = holds;
  if (!hold) return undefined;
  const same = holds.filter(({ address }) => address === hold.address);
  const transfers = [...new Set(same.map(({ stops }) => `the ${MNEMONICS[stops]}`))];
  const at = describeRungs(
    program,
    same.map(({ contacts, transfer }) => (contacts[0] ?? transfer).rung),
  );
  const through = hold.contacts.slice(0, -1).map(({ address }) => named(program, address));
  const subject = `${named(program, hold.address)} holds ${inWords(transfers)} back (${at})`;
  const sentences = [
    `${subject}${through.length > 0 ? `, through ${inWords(through)}` : ""}.`,
    describeKeeper(program, hold),
    ...describeReleases(program, hold),
  ];
  const isInLadder = ["latch", "counter", "word", "timer"].includes(hold.kind) && hold.setBy.length > 0;
  return {
    cause: sentences.join(" "),
    fix: fixOf(program, hold),
    rungs: isInLadder ? hold.setBy : [(hold.contacts.at(-1) ?? hold.transfer).rung],
  };
}

function describeKeeper(program: Program, hold: Hold): string {
  const rungs = describeRungs(program, hold.setBy);
  switch (hold.kind) {
    case "latch":
      return `It is ${hold.value === 1 ? "latched on" : "off"}${rungs && `, ${hold.value === 1 ? "by" : "and is turned off by"} ${rungs}`}.`;
    case "counter":
      return `It is ${hold.value}, and belongs to the counter in ${rungs}.`;
    case "timer":
      return `It is ${hold.value}, and belongs to the timer in ${rungs}.`;
    case "word":
      return `It stays at ${hold.value}${rungs && `, which comes from ${rungs}`}.`;
    case "one-shot":
      return `Its one-shot, in ${rungs}, has fired and sees no false rung.`;
    case "outside":
      if (hold.address === "S:1/15")
        return "It is on only in the first scan, and nothing starts the transfer again after an error.";
      return `It is ${hold.value}, and no rung writes it.`;
    case "never":
      return "That instruction is always false.";
    case "transfer":
      return `The last ${MNEMONICS[hold.direction]} of ${hold.control} ${ENDINGS[hold.ending]}${hold.isRungTrue ? ", and its rung has not gone false since" : ""}.`;
  }
}

function describeReleases(program: Program, { kind, releases }: Hold): string[] {
  if (releases.length === 0)
    return ["latch", "counter", "word"].includes(kind) ? ["No rung releases it."] : [];
  return releases.slice(0, MOST_RELEASES).map(({ rung, waitsFor }) => {
    const awaited = waitsFor.map((one) => {
      const note =
        one.kind === "transfer" ? ` (that ${MNEMONICS[one.direction]} ${ENDINGS[one.ending]})` : "";
      return named(program, one.address) + note;
    });
    const place = describeRungs(program, [rung]);
    return awaited.length > 0
      ? `To release it, ${place} waits for ${inWords(awaited)}.`
      : `It is also written by ${place}, which does not release it.`;
  });
}

function fixOf(program: Program, hold: Hold): string {
  const name = named(program, hold.address);
  if (hold.kind === "transfer") {
    if (hold.isRungTrue)
      return `Put an XIO of the EN bit of ${hold.control} on its rung, so that it starts again.`;
    return hold.ending === "none"
      ? "Start the next transfer whenever neither is enabled. Leaving Run cancels a transfer with neither DN nor ER."
      : "Start the next transfer when EN is off, or on ER as well as on DN.";
  }
  if (hold.kind === "one-shot")
    return "Start the next transfer whenever neither is enabled, with no one-shot.";
  if (hold.kind === "never") return "Take it off the rung.";
  if (hold.kind === "outside")
    return `Let the transfers run whatever ${name} holds, or start them again on ER.`;
  const awaited = hold.releases.flatMap(({ waitsFor }) => waitsFor);
  return awaited.some(({ kind }) => kind === "transfer")
    ? `Release ${name} without waiting for a transfer to succeed: on ER as well as on DN, or after a retry timer.`
    : `Keep the transfers running whatever ${name} holds, or let a timer try them again now and then.`;
}
