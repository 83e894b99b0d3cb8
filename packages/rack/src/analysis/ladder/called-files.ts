import {
  constantOf,
  does,
  ENTRY_WORDS,
  instructionsOf,
  mainProgramsOf,
  type Program,
  type Rung,
} from "@mvi71/plc-sim";

/** The program files that a rung calls. */
export function callsIn(rung: Rung | undefined): number[] {
  return instructionsOf(rung?.elements ?? []).flatMap((one) => does(one, "call")?.file ?? []);
}

/** These files, and all that they call, however deeply. */
export function filesReachedFrom(program: Program, files: Iterable<number>): Set<number> {
  const reached = new Set(files);
  for (const file of reached)
    for (const called of program.rungsOf(file).flatMap(callsIn)) reached.add(called);
  return reached;
}

/** The files that can be scanned: the main programs, the interrupt and fault routines, and all that they call. */
export function scannedFiles(program: Program, words: Int16Array): Set<number> {
  const stores = program.uses.filter(({ address, access }) => address.type === "S" && access !== "read");
  const named = [
    ...ENTRY_WORDS.map((at) => words[at]!),
    ...stores
      .filter(({ address }) => ENTRY_WORDS.some((at) => at === address.element))
      .map(({ instruction }) => constantOf(instruction) ?? 0),
  ];
  return filesReachedFrom(program, [...mainProgramsOf(words), ...named.filter(Boolean)]);
}
