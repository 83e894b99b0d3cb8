import { AddressError } from "@mvi71/plc-sim";
import { InputError } from "../../../base/input-error.js";
import { nearest } from "../../../base/suggest.js";
import type { RackParts } from "../rack-parts.js";
import { ioRow } from "./io-points.js";
import { choiceRow, MODULE_POINTS, portOf } from "./module-points.js";
import { formPattern } from "./point-name.js";
import type { PointRow } from "./point-row.js";
import { datasheetRow } from "./slave-points.js";

const PROCESSOR_MODE = "plc.mode";
/** The one light that is the processor's, and not a module's. */
const IO_LIGHT = "led.IO";
export const KEY_SWITCH = ["run", "test", "program"] as const;
/** How a data table address starts, as against a symbol or one of the rack's own names. */
const DATA_TABLE_ADDRESS = /^[#$]?(?!db)[a-z]{1,2}\d*[:/[]/i;

const MODULE_PATTERNS = MODULE_POINTS.map((point) => ({
  point,
  pattern: formPattern(point.form, "$"),
  /** Looking for the form's last word first is far quicker than trying its pattern. */
  word: point.form
    .match(/[a-z]+/gi)!
    .at(-1)!
    .toLowerCase(),
}));

const DATASHEET_POINT = formPattern("port#.slave#", "([.:].+)$");

/** The one resolver behind flags, scenarios, screens and the library. */
export function resolveRow(rack: RackParts, name: string): PointRow {
  const own = DATA_TABLE_ADDRESS.test(name) ? undefined : ownRow(rack, name);
  if (own) return own;
  try {
    return rack.processor.resolve(name);
  } catch (error) {
    if (!(error instanceof AddressError)) throw error;
    throw new InputError(DATA_TABLE_ADDRESS.test(name) ? error.message : unknownName(rack, name, error));
  }
}

/** A point outside the data table. Undefined if the name is not meant as one. */
function ownRow(rack: RackParts, name: string): PointRow | undefined {
  const lowerName = name.toLowerCase();
  if (lowerName === PROCESSOR_MODE) return modeRow(rack);
  if (lowerName === IO_LIGHT.toLowerCase())
    return choiceRow(["off", "flashing"], () => (rack.backplane.hasFailingTransfers ? "flashing" : "off"));
  for (const { point, pattern, word } of MODULE_PATTERNS) {
    const match = lowerName.includes(word) && pattern.exec(name);
    if (match) return point.resolve(rack.module(match[1]), match.slice(2).map(Number));
  }
  const [, module, portNumber, id, ending] = DATASHEET_POINT.exec(name) ?? [];
  const port = ending && portOf(rack.module(module), Number(portNumber));
  const byDatasheet = port && datasheetRow(port, port.slaves.slave(Number(id)), ending);
  return byDatasheet || (isSymbol(rack, name) ? undefined : ioRow(rack, name));
}

/** A program may have a timer called SLOT1 or TERMINAL, whose members must stay within reach. */
function isSymbol({ plan }: RackParts, name: string): boolean {
  return /^(slot\d*|terminal)\.\w+$/i.test(name) && plan.program.findAddress(name) !== undefined;
}

function modeRow({ processor }: RackParts): PointRow {
  return {
    ...choiceRow([...KEY_SWITCH, "faulted", "off"], () => processor.mode),
    settings: KEY_SWITCH,
    write: (_, mode) => processor.setMode(mode as (typeof KEY_SWITCH)[number]),
  };
}

function unknownName(rack: RackParts, name: string, error: AddressError): string {
  const symbols = rack.plan.program.symbols.map((symbol) => symbol.name);
  if (symbols.some((symbol) => symbol.toLowerCase() === name.split(/[./]/)[0]!.toLowerCase()))
    return error.message;
  const prefixes = ["", ...rack.modules.map((module) => `${module.name}.`)];
  const spellings = MODULE_POINTS.flatMap(({ form }) => {
    const numbers = name.match(/(?<!\.p)\d+/gi) ?? [];
    const filled = form.replaceAll(
      "#",
      (_, at: number) => numbers.shift() ?? (form[at - 1] === ":" ? "0" : "1"),
    );
    return prefixes.map((prefix) => prefix + filled);
  });
  const meant = nearest(name, [PROCESSOR_MODE, ...spellings, IO_LIGHT, ...symbols]);
  const remedy = meant
    ? `Did you mean "${meant}"?`
    : `${symbols.length === 0 ? "The program has no symbols" : "No symbol has that name"}. Other points look like N15:3, B3/17, db:240, module.state, led.OK, port1.slave5.holding:700, slot2.1.0.read:5 or terminal.O:002/3.`;
  return `Unknown point "${name}". ${remedy}`;
}
