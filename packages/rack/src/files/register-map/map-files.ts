import { formatProblem, InputError } from "../../base/input-error.js";
import type { Warning } from "../../hardware/rack/rack-plan.js";
import { readText } from "../read-text.js";
import type { MapOptions } from "./map-options.js";
import { readRegisterMap, type RegisterMap } from "./read-register-map.js";
import { readWorkbook, type Sheet } from "./read-workbook.js";

/** The register maps of one rack file. */
export class MapFiles {
  private readonly contents = new Map<string, string | readonly Sheet[]>();
  /** Slaves that share a map would repeat its warnings, so these are kept by their text. */
  private readonly warningsByText = new Map<string, Warning>();

  /** @param find Gives the path of a file that the rack file names. */
  constructor(private readonly find: (name: string) => string) {}

  get files(): string[] {
    return [...this.contents.keys()];
  }

  get warnings(): Warning[] {
    return [...this.warningsByText.values()];
  }

  read(name: string, options: MapOptions): RegisterMap {
    const { file, content } = this.open(name, options);
    const map = readRegisterMap(file, content, options);
    for (const warning of map.warnings)
      this.warningsByText.set(formatProblem(warning), { ...warning, code: "register-map" });
    return map;
  }

  /** The text of a map, or the sheets of its workbook. */
  open(name: string, options: MapOptions): { file: string; content: string | readonly Sheet[] } {
    if (/\.(xlsb?|ods|pdf)$/i.test(name))
      throw new InputError(
        `${name} cannot be read. Open the map in Excel, save it as .xlsx or CSV, and name that file.`,
      );
    const isWorkbook = /\.xls[xm]$/i.test(name);
    if (!isWorkbook && options.sheet !== undefined)
      throw new InputError(
        `${name} is not a workbook, so it has no sheets. Remove "sheet", or name the .xlsx file.`,
      );
    const file = this.find(name);
    const content = this.contents.get(file) ?? (isWorkbook ? readWorkbook(file) : readText(file));
    this.contents.set(file, content);
    return { file, content };
  }
}
