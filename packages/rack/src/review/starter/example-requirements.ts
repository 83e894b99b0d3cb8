import { stringify } from "yaml";
import { has, singleBits } from "../../analysis/ladder/bits.js";
import { printable } from "../../base/printable.js";
import { commentText } from "../../files/yaml-text.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { addressOf, type SteadyState } from "../audit/index.js";
import { bySymbol } from "./point-names.js";

/** Requirements in the program's own symbols, as comments. They show the form, and are no claim about the plant. */
export function exampleRequirements(
  { program, modules }: RackPlan,
  { roles, sources, states }: SteadyState,
): string {
  const turnedOn = states.flatMap(({ aims }) =>
    aims.flatMap((aim) => (aim.kind === "on" && has(roles.outputCoils, aim.output) ? aim.output : [])),
  );
  const outputs = [...turnedOn, ...singleBits(roles.outputCoils)];
  const names = [...new Set(outputs.map(({ at, mask }) => bySymbol(program, addressOf(program, at, mask))))];
  const [first = "O:000/0", second = "I:000/0"] = names;
  const { origin } = sources.find(({ influence }) => outputs[0] && has(influence, outputs[0])) ?? {};
  const { port, slave, module } = origin?.kind === "slave" ? origin.path : ({} as Record<string, undefined>);
  const own =
    origin?.kind === "rack" ? [{ fault: "rack", rack: Number(origin.rack.toString(8)) }] : ["backplane"];
  const during = [
    ...own,
    ...(slave ? [{ fault: "silent", ...(modules.length > 1 && { module }), port, slave }] : []),
  ];
  const inLine = (value: unknown): string =>
    stringify(value, { collectionStyle: "flow", lineWidth: 0 }).trim();
  const lines = [
    "requirements:",
    `  - name: ${inLine(`${first} and ${second} are never on together`)}`,
    `    never: ${inLine({ [first]: 1, [second]: 1 })}`,
    `  - name: ${inLine(`${first} goes off when its data is lost`)}`,
    `    during: ${inLine(during)}`,
    "    within: 10s",
    `    expect: ${inLine({ [first]: 0 })}`,
  ];
  const heading = commentText([
    'Say what must hold, and "mvi71 audit" tries to break it. These two only show the form. To use them, take the "# " from the start of each line below, and make them true of your plant.',
  ]);
  return heading + lines.map((line) => `# ${printable(line)}\n`).join("");
}
