import { counted } from "@mvi71/module";
import { inWords } from "../../base/lists.js";
import type { FitReport } from "./fit-report.js";

/** A table of the points, and the paragraphs that follow it. */
export function describeFit(report: FitReport): { table: string[]; paragraphs: string[] } {
  const { points, ports, call, programFile, files } = report;
  const rows = [
    ["Symbol", "Address", "Good", "Port", "Slave", "Register", "Type", "Access"],
    ...points.map(({ symbol, address, good, port, slave, register, type, access }) =>
      [symbol, address, good, port, slave, register, type, access].map(String),
    ),
  ];
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const writes = points.filter(({ access }) => access === "write").length;
  const names = Object.keys(files);
  return {
    table: rows.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join("  ")
        .trimEnd(),
    ),
    paragraphs: [
      `${points.length === 1 ? "The point" : `All ${points.length} points`} moved in the simulator. Nothing here has run on hardware.`,
      `The module is in slot ${report.slot}, and its configuration is ${report.configuration}.`,
      ...ports.map(
        ({ port, line, commands, file }) =>
          `Port ${port} runs at ${line}, with ${counted(commands, "command")} in ${file}.`,
      ),
      `The module's ${report.rungs} rungs are in file ${programFile}, which is called from file ${call.file}, rung ${call.rung}.`,
      `The new data files are ${inWords(names, names.length)}.`,
      `${report.link} is on while the backplane link is good, which means that the module's data is live. Set ${report.warmBoot} to warm boot the module.`,
      ...(writes < points.length
        ? [
            "A point that is read keeps its last value while its Good bit is off, so put that bit in series with every use of it.",
          ]
        : []),
      ...(writes > 0
        ? [
            "A point that is written goes to its device as soon as the backplane link is good, even if its value is still 0. Add the rungs that set it before you go online.",
          ]
        : []),
      ...report.losses.map((loss) => `The export lacks ${loss}.`),
    ],
  };
}
