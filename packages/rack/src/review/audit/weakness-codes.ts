/** The worst first. */
export const WEAKNESS_CODES = [
  "faults-processor",
  "no-recovery",
  "stale-unnoticed",
  "stale-holds-output",
  "write-lost",
  "stale-resumed",
  "noticed-late",
  "stale-served",
  "race",
  "zeros-written",
  "zeros-read",
] as const;
export type WeaknessCode = (typeof WEAKNESS_CODES)[number];
