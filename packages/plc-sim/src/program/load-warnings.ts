import type { FilePlan } from "../compiler/flow.js";
import { isDirect } from "../data-table/address.js";
import { mainProgramsOf, MODE_BIT, STATUS } from "../data-table/status-file.js";
import { describePidProblem } from "../instructions/pid.js";
import type { Diagnostics, Place } from "../diagnostics.js";
import { EXTRA_RUNGS_FILE, describeRung, instructionsOf, type Rung } from "../ladder/model.js";
import { listUses } from "./cross-reference.js";
import type { ProgramParts } from "./program.js";

/** Warns of what loads, but will not do what its owner may expect. */
export function warnOfSurprises(parts: ProgramParts, place: Place, diagnostics: Diagnostics): void {
  const { plans, words, forces } = parts;
  const numbers = new Set(
    plans.map(({ file }) => file.number).filter((number) => number !== EXTRA_RUNGS_FILE),
  );
  const messages = plans.flatMap((plan) => warnOfRungs(plan, numbers, diagnostics));
  if (messages[0]) {
    const count =
      messages.length === 1
        ? "The program's MSG"
        : `Each of the program's ${messages.length} MSG instructions`;
    const message = `${count} has no network to talk to. It moves no data and ends in DN, or in ER with "messages: error" in a rack file.`;
    diagnostics.warning("message", messages[0], message);
  }
  warnOfIdleLoops(parts, diagnostics);
  for (const plan of plans) warnOfUnreachedEdits(plan, diagnostics);
  for (const rung of plans.flatMap(({ file }) => file.rungs)) warnOfConstants(rung, diagnostics);
  if (forces.length > 0) {
    const state = words[STATUS.MODE]! & MODE_BIT.FORCES_ENABLED ? "enabled" : "not enabled (S:1/8)";
    diagnostics.warning(
      "forces",
      place,
      `The program holds I/O forces, starting with ${forces[0]!.address}. They are ${state}.`,
    );
  }
  const missing = mainProgramsOf(words).filter((number) => !numbers.has(number));
  if (numbers.size > 0 && missing.length > 0) {
    const message = `Main program file ${missing.join(", ")} does not exist, so it is not scanned. S:80 names the first main program.`;
    diagnostics.warning("no-main-program", place, message);
  }
  if (words[STATUS.INPUT_INTERRUPT_FILE]! > 0) {
    const message = `The processor input interrupt (PII) is not simulated, so it never runs program file ${words[STATUS.INPUT_INTERRUPT_FILE]} (S:46).`;
    diagnostics.warning("input-interrupt", place, message);
  }
}

/** Many subroutines end in RET, so a rung that is appended to one looks right and does nothing. */
function warnOfUnreachedEdits({ file, hasZones }: FilePlan, diagnostics: Diagnostics): void {
  // An MCR zone can make any rung false.
  if (hasZones) return;
  let exit: string | undefined;
  for (const rung of file.rungs) {
    const [first] = rung.elements;
    const mnemonic = first?.kind === "instruction" ? first.mnemonic : "";
    if (mnemonic === "LBL") exit = undefined;
    if (exit && rung.edit) {
      const message = `The edit at ${describeRung(rung)} never runs, as it follows the ${exit}, which has no condition. Put it before that rung.`;
      diagnostics.warning("unreached-edit", rung, message);
    }
    if (["RET", "TND", "JMP"].includes(mnemonic)) exit ??= `${mnemonic} of rung ${rung.number}`;
  }
}

/** Gives the rung of each MSG. */
function warnOfRungs(
  { file, labels }: FilePlan,
  fileNumbers: ReadonlySet<number>,
  diagnostics: Diagnostics,
): Rung[] {
  const messages: Rung[] = [];
  for (const rung of file.rungs) {
    const warn = (code: "missing-label" | "missing-file", problem: string): void =>
      diagnostics.warning(
        code,
        rung,
        `In ${describeRung(rung)}: ${problem}, so the processor faults if the rung goes true.`,
      );
    for (const { mnemonic, operands } of instructionsOf(rung.elements)) {
      const target = operands[0]?.value ?? 0;
      if (mnemonic === "MSG") messages.push(rung);
      else if (mnemonic === "JMP" && !labels.has(target))
        warn("missing-label", `there is no LBL ${target} in this file`);
      else if (mnemonic === "JSR" && !fileNumbers.has(target))
        warn("missing-file", `there is no program file ${target}`);
    }
  }
  return messages;
}

function warnOfIdleLoops({ plans, layout, words }: ProgramParts, diagnostics: Diagnostics): void {
  const rungs = plans.flatMap(({ file }) => file.rungs);
  const loops = rungs.flatMap((rung) =>
    instructionsOf(rung.elements).flatMap(({ mnemonic, operands }) =>
      mnemonic === "PID" ? { rung, operands } : [],
    ),
  );
  if (loops.length === 0) return;
  const written = new Set(
    listUses(rungs).flatMap(({ address, access }) =>
      access === "write" && isDirect(address) ? [layout.offsetOf(address)] : [],
    ),
  );
  for (const { rung, operands } of loops) {
    const problem = describePidProblem(operands[0]!.address!, layout, words, written);
    if (problem) diagnostics.warning("pid", rung, `In ${describeRung(rung)}: ${problem}`);
  }
}

/** Ones and zeros are bits where there are sixteen of them, and otherwise a decimal number. */
function warnOfConstants(rung: Rung, diagnostics: Diagnostics): void {
  for (const { operands } of instructionsOf(rung.elements)) {
    for (const { text, value, isFloat } of operands) {
      if (text.includes("&")) warnOfBcd(text, rung, diagnostics);
      if (isFloat === undefined || text.length < 4 || !/^[01]+$/.test(text)) continue;
      const areBits = text.length === 16;
      const isDoubtful = areBits
        ? text.startsWith("1") && operands.some(({ address }) => address?.kind === "float")
        : text.startsWith("0") && value! > 1;
      if (!isDoubtful) continue;
      const reading = areBits
        ? `as sixteen bits, ${value}. For a float, write ${text}.0`
        : `as the decimal number ${value}. For bits, write all sixteen, or ${text}b`;
      diagnostics.warning("ambiguous-number", rung, `In ${describeRung(rung)}: ${text} is read ${reading}.`);
    }
  }
}

/** Rockwell's guide to converting PLC-5 logic gives &D0049 the value 49, where BCD would be 73. */
function warnOfBcd(operand: string, rung: Rung, diagnostics: Diagnostics): void {
  for (const [text, digits] of operand.matchAll(/&D0*([1-9]\d+)/gi)) {
    const message = `${text} is read as BCD, which is the word ${digits}h. If the number ${digits} is meant, write that.`;
    diagnostics.warning("ambiguous-number", rung, `In ${describeRung(rung)}: ${message}`);
  }
}
