import { BlockId, isFormattedId, type PassThroughFormat, PortType } from "@mvi71/module";
import { instructionsOf, type Program } from "@mvi71/plc-sim";
import type { PortSetup, Setup } from "../../../analysis/study/setup.js";
import { finding } from "../../../inspect/finding.js";
import type { Finding } from "../finding.js";

const BLOCKS: Readonly<Record<PassThroughFormat, string>> = {
  formatted: "blocks 9956 to 9959",
  unformatted: "block 9996",
};

/** The formats whose block IDs some rung names. */
function formatsNamed(program: Program): Record<PassThroughFormat, boolean> {
  const numbers = program.rungs
    .flatMap(({ elements }) => instructionsOf(elements))
    .flatMap(({ operands }) => operands.flatMap(({ text }) => text.match(/\d+/g) ?? []))
    .map(Number);
  // A GRT or a LES names the neighbour of an ID. That above 9996 is a block of its own, so it does not count.
  return {
    formatted: numbers.some((number) => [-1, 0, 1].some((step) => isFormattedId(number + step))),
    unformatted: numbers.some((number) => [0, 1].some((step) => number + step === BlockId.passMessage)),
  };
}

export function passThroughFindings(setup: Setup): Finding[] {
  return setup.ports
    .filter(({ config }) => config.settings && config.type >= PortType.passThrough)
    .flatMap((port) => findingOf(port, setup) ?? []);
}

function findingOf({ number, config, where }: PortSetup, { module, program }: Setup): Finding | undefined {
  const problem = `Port ${number} is of type ${config.type}, pass-through`;
  if (module.plan.sideConnect !== undefined) {
    return finding("warning", "pass-through-side-connect", where("type"), {
      problem: `${problem}, which needs block transfers.`,
      consequence: "Over side-connect it acts as a plain slave: a master's writes go into the database.",
      fix: "Set the type to 1, and put the words that the master writes in the read area.",
    });
  }
  const isTypeTwo = config.type === PortType.passThrough;
  const sent = (isTypeTwo && module.plan.passThrough) || "formatted";
  const other = sent === "formatted" ? "unformatted" : "formatted";
  const named = formatsNamed(program);
  if (named[sent]) return undefined;
  const consequence = "A master's writes are acknowledged and then lost.";
  if (!named[other]) {
    return finding("warning", "pass-through-unhandled", where("type"), {
      problem: `${problem}, but no rung tests for ${BLOCKS[sent]}.`,
      consequence,
      fix: "Add rungs that store those blocks, or set the type to 1.",
    });
  }
  const setting = `"passThrough: ${other}" on the module in a rack file`;
  return finding("warning", "pass-through-format", where("type"), {
    problem: `${problem}, and sends ${sent} ${BLOCKS[sent]}, but the ladder tests only for ${other} ${BLOCKS[other]}.`,
    consequence,
    fix: isTypeTwo
      ? `The manual describes both formats for this type. If the real module sends ${BLOCKS[other]}, set ${setting}. Otherwise add rungs for ${BLOCKS[sent]}.`
      : `Add rungs for ${BLOCKS[sent]}. Only type 2 sends ${BLOCKS[other]}, with ${setting}.`,
  });
}
