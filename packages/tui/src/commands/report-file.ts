import { existsSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import {
  hostPath,
  InputError,
  inputErrorOf,
  type Problem,
  refuseUnwritable,
  replaceFile,
  withFile,
} from "@mvi71/rack";
import { isReportPage } from "@mvi71/rack/review/page";
import { badInputXml } from "./junit.js";
import { notify } from "./output.js";
import { isSameFile } from "./same-file.js";

const JUNIT = {
  name: "a JUnit report",
  flag: "--junit",
  isOne: (text: string) => text.includes("<testsuite"),
};
const PAGE = { name: "an earlier report", flag: "--report", isOne: isReportPage };

interface OutputFlags {
  readonly junit?: readonly string[] | undefined;
  readonly trace?: readonly string[] | undefined;
}

/**
 * Proves before a long run that the JUnit files can be written, and returns what writes them.
 * `--junit plant.scenario.yaml` is an easy slip, so only an earlier report is ever replaced.
 */
export function openReportFiles(paths: readonly string[] = []): ((xml: string) => void) | undefined {
  if (paths.length === 0) return undefined;
  for (const path of paths) withFile(path, "write", () => openReportFile(path, JUNIT));
  return (xml) => paths.forEach((path) => replaceFile(path, xml));
}

/** The same for the page that `--report` names. */
export function openPageFile(path: string | undefined): ((page: string) => void) | undefined {
  const write = openOutputFile(path, PAGE);
  // A name such as "sheet.pdf" would open in a program that cannot read it.
  if (path !== undefined && /\.(?!html?$)\w+$/i.test(path))
    notify(`${path} will be a web page, whatever its name. End the name in ".html" to open it in a browser.`);
  return write;
}

/** The same for a file of any kind, which replaces only an earlier one of that kind. */
export function openOutputFile(
  path: string | undefined,
  kind: typeof PAGE,
): ((text: string) => void) | undefined {
  if (path === undefined) return undefined;
  withFile(path, "write", () => openReportFile(path, kind));
  return (text) => {
    replaceFile(path, text);
    notify(`Wrote ${path}`);
  };
}

function openReportFile(path: string, { name, flag, isOne }: typeof PAGE): void {
  const entry = statSync(path, { throwIfNoEntry: false });
  if (entry?.isFile() && entry.size > 0 && !isOne(readFileSync(path, "utf8"))) {
    throw new InputError(`${path} exists and is not ${name}, so it was left alone. Give ${flag} a new name.`);
  }
  mkdirSync(dirname(path), { recursive: true });
  refuseUnwritable(path, "replace");
}

export function refuseSharedFiles({ junit = [], trace = [] }: OutputFlags): void {
  const shared = junit.find((path) => trace.some((other) => isSameFile(path, other)));
  if (shared !== undefined)
    throw new InputError(`--trace and --junit both name ${shared}. Give each a file of its own.`);
}

/** Otherwise CI would go on showing the last run's report. */
export function reportBadInput({ junit = [], trace = [] }: OutputFlags, problems: readonly Problem[]): void {
  for (const path of junit) {
    if (!existsSync(path) && trace.some((other) => isSameFile(path, other))) continue;
    // The first error has been shown, and may be the very one that this meets.
    inputErrorOf(() => openReportFiles([path])!(badInputXml(problems)));
  }
}

/** For a command line that could not be parsed. */
export function outputFlagsIn(args: readonly string[]): OutputFlags {
  const valuesOf = (flag: string): string[] =>
    args.flatMap((arg, index) => {
      const value = args[index - 1] === flag ? arg : arg.startsWith(`${flag}=`) && arg.slice(flag.length + 1);
      return value && !value.startsWith("-") ? [hostPath(value)] : [];
    });
  return { junit: valuesOf("--junit"), trace: valuesOf("--trace") };
}
