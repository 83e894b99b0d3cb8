/** The newest V8, that of Node 24, that we know to have our flags. One that lacks a flag would complain aloud. */
const NEWEST_KNOWN_V8 = 13;

export async function setV8Flag(flag: string): Promise<void> {
  if (parseInt(process.versions.v8) <= NEWEST_KNOWN_V8) (await import("node:v8")).setFlagsFromString(flag);
}

/** A rehearsal is over in seconds, so code that is ready sooner beats code that is faster. */
export function compileForShortRuns(): Promise<void> {
  return setV8Flag("--max-inlined-bytecode-size-cumulative=200");
}

/**
 * V8 would let each thread's heap grow fourfold before it collected the racks and results that are done with. It would also
 * see a step's resolved points outlive a collection, and from then on make every point in the old heap, which is slow to collect.
 */
export async function keepHeapsSmall(): Promise<void> {
  await setV8Flag("--heap-growing-percent=30");
  await setV8Flag("--no-allocation-site-pretenuring");
}
