import type { Study } from "../study/study.js";
import type { Control } from "./controls.js";

/** Tells the controls that make up a state of the plant. Presets, the status file and a module's configuration belong to the program. */
export function isOfThePlant({ addresses, graph, plan: { program } }: Study): (control: Control) => boolean {
  const configured = new Set(
    addresses.flatMap((areas) => [...areas.configuration, ...areas.commands1, ...areas.commands2]),
  );
  return ({ kind, address }) => {
    const place = kind === "setting" ? program.findAddress(address!) : undefined;
    return (
      !place ||
      (/^[NBFD]$/.test(place.type) && !configured.has(program.layout.locateNow(place, graph.words) >> 4))
    );
  };
}
