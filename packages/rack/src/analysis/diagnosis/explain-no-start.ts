import { BlockId } from "@mvi71/module";
import { describeSlot } from "../../hardware/backplane/slot.js";
import { describeFault } from "../../hardware/rack/fault-board.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { capitalized, describePlace, type Explanation } from "../../inspect/finding.js";
import type { NoStartCause } from "./no-start.js";

const MNEMONICS = { read: "BTR", write: "BTW" };
const NEVER_STARTS = "The module never gets its configuration, so neither port starts.";

interface NoStartWords {
  /** For a finding. */
  readonly explanation: Explanation;
  /** For a status line, or the end of a run. */
  readonly line: string;
}

/** "The module", or its name where there are several. */
export function subjectOf({ modules }: Rack, { name }: RackModule): string {
  return modules.length > 1 ? `Module ${name}` : "The module";
}

function blockName(id: number): string {
  return `block ${id} (${id === BlockId.configuration ? "the configuration" : "part of a command list"})`;
}

export function explainNoStart(cause: NoStartCause, subject = "The module"): NoStartWords {
  const stated = (problem: string, fix: string, consequence = "Neither port runs."): NoStartWords => ({
    explanation: { problem, consequence, fix },
    line: `${problem} ${fix}`,
  });
  const waiting = (reason: string, fix: string): NoStartWords => ({
    explanation: { problem: capitalized(reason), consequence: NEVER_STARTS, fix },
    line: `${subject} has not started: ${reason} ${fix}`,
  });
  switch (cause.kind) {
    case "no-slot":
      return stated(
        "No MVI71 was found: the ladder answers block 9000 in no slot.",
        'If there is one, give its slot or its "sideConnect" file under "modules" in a rack file.',
      );
    case "all-zeros":
      return stated(
        `${subject} does nothing, as its configuration is all zeros.`,
        "Check that the program fills it.",
      );
    case "exited":
      return stated(
        `${subject} is not running: its program has stopped.`,
        "It needs a reboot or a power cycle.",
      );
    case "failed":
      return stated(
        `${subject} has failed, and blinks APP, BP and OK.`,
        "Only another module mends it: clear the hardware fault.",
      );
    case "no-disk":
      return waiting(
        "it booted without its Compact Flash card, so it waits for block transfers and does not use side-connect.",
        "Seat the card: clear the disk fault.",
      );
    case "booting":
      return stated(
        `${subject} is still booting, which takes ${cause.isRestart ? "500ms after a warm boot and 2s after a cold one" : "2s from power-up"}, and then it must be configured.`,
        "Run for longer.",
      );
    case "reboots":
      return stated(
        `${subject} has booted ${cause.boots} times.`,
        "Send block 9998 or 9999 once, and clear the bit that asks for it.",
        "Each boot clears the database and stops both ports.",
      );
    case "invalid-word": {
      const { place, name, value, expected } = cause;
      return {
        explanation: {
          problem: `${name} is ${value}, which is not valid.`,
          consequence: "The module keeps asking for its configuration, and neither port starts.",
          fix: `Valid: ${expected}.`,
        },
        line: `${subject} has not started: ${describePlace(place)} (${name}) is ${value}, and must be ${expected}.`,
      };
    }
    case "short-write":
      return waiting(
        `${cause.name} never reaches it, as the BTW on ${cause.control} is only ${cause.length} words long.`,
        "Make it 64.",
      );
    case "not-in-run":
      return waiting(
        `the processor is ${cause.mode === "faulted" ? cause.mode : `in ${cause.mode} mode`}, and only Run can configure it.`,
        cause.mode === "faulted" ? "Clear the fault." : "Switch it to Run.",
      );
    case "fault":
      return waiting(
        `the ${describeFault(cause.fault)} fault keeps its configuration from it.`,
        "End the fault.",
      );
    case "side-connect-pending":
      return waiting("it is about to read its side-connect files.", "Run for longer.");
    case "rack-inhibited":
      return waiting(
        `rack ${cause.rack.toString(8)} is inhibited.`,
        "Clear its bit in S:27, S:33, S:35 or the I/O status file.",
      );
    case "transfer-never-runs":
      return waiting(
        `the ${MNEMONICS[cause.direction]} for its slot (${describeSlot(cause.slot)}), at ${describePlace(cause.place)}, has not completed.`,
        'Check the conditions on that rung, and that its file is scanned. If it waits for an input, set that under "data" in a rack file.',
      );
    case "no-transfer": {
      const mnemonic = MNEMONICS[cause.direction];
      const others =
        cause.others.length > 0
          ? `The program's ${mnemonic}s go to: ${cause.others.map(describeSlot).join("; ")}.`
          : `The program has no ${mnemonic}.`;
      return waiting(
        `no ${mnemonic} is aimed at its slot (${describePlace(cause.place)}). ${others}`,
        'Add a 64-word BTR and BTW for its slot. Or, under "modules" in a rack file, give its slot or its "sideConnect" file, or [] for no module.',
      );
    }
    case "configuring":
      return waiting(
        `it is still being configured, and asks for ${blockName(cause.wanted)}.`,
        "Run for longer.",
      );
    case "block-never-sent":
      return waiting(
        `it asks for ${blockName(cause.wanted)}, but the ladder's last BTW carried block ${cause.sent}.`,
        `After each BTR, move ${cause.askedAt} to ${cause.sentAt}, copy that block's words after it, and run the BTW.`,
      );
  }
}
