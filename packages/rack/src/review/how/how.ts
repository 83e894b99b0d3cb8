/** What it takes to give a point a value. It is plain data. */
export type How =
  | {
      readonly result: "reached";
      /** Scenario steps, which run from power-up and end when the point has the value. */
      readonly steps: readonly Readonly<Record<string, unknown>>[];
      /** By point: the symbol by which the ladder knows it, or else its address. */
      readonly names: Readonly<Record<string, string>>;
      /** The points among them that only an HMI could set. */
      readonly settings: readonly string[];
    }
  | { readonly result: "impossible"; readonly assumptions: readonly string[] }
  | { readonly result: "undecided"; readonly reason: string };
