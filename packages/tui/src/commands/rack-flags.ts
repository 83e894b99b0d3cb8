import {
  type Assignment,
  doubtOfSetting,
  InputError,
  type LinkFlags,
  type Point,
  type PointInput,
  ProblemList,
  type Rack,
  RackLoader,
  type RackPlan,
  withData,
  withLinks,
  withWarnings,
} from "@mvi71/rack";

/** What every command that loads a rack takes. */
export interface CommonFlags {
  readonly json?: boolean;
  readonly skipUnsupported?: boolean;
  readonly effort?: string;
}

/** What every command that runs one rack takes. */
export interface RackFlags extends CommonFlags, LinkFlags {
  readonly set?: readonly string[];
}

/** Reads the target afresh, and applies the flags to it. */
export function planFromFlags(
  target: string | undefined,
  flags: RackFlags,
  loader = new RackLoader(flags),
): RackPlan {
  const plan = withLinks(loader.load(target), flags);
  const settings = (flags.set ?? []).map((text) => parseAssignment("--set", withListCommas(plan, text)));
  const doubts = settings.flatMap(({ point, typed, place }) => {
    const doubt = doubtOfSetting(plan.program, point, typed);
    return doubt ? [{ ...place, ...doubt }] : [];
  });
  return withData(withWarnings(plan, doubts), settings);
}

export function effortOf({ effort = "1" }: { readonly effort?: string }): number {
  if (Number(effort) > 0 && Number.isFinite(Number(effort))) return Number(effort);
  throw new InputError(`--effort "${effort}" is not a number above 0. Write it as in --effort 4.`);
}

export function resolvePoints(rack: Rack, flag: string, names: readonly string[] = []): Point[] {
  const problems = new ProblemList();
  const points = names.flatMap((name) => problems.collect({ file: flag }, () => rack.point(name)) ?? []);
  problems.throwIfAny();
  return points;
}

/** PowerShell hands a .cmd file `1,2` as `1 2`. In a string that is text, and sixteen bits in fours are one word. */
function withListCommas({ program }: RackPlan, text: string): string {
  const [, point, length = "", list] =
    /^([^=,]+)(,[^=]*)?=((?:[-+]?[\d.][\w.+-]* +)+[-+]?[\d.][\w.+-]*)$/.exec(text) ?? [];
  if (point === undefined || list === undefined || /^([01]{4} ){3}[01]{4}$/.test(list)) return text;
  if (program.findAddress(point)?.kind === "string") return text;
  return `${point}${length}=${list.replace(/ +/g, ",")}`;
}

export function parseAssignment(flag: string, text: string): Assignment & { readonly typed: string } {
  const [, point, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (point === undefined || value === undefined) {
    throw new InputError(
      `${flag} "${text}" is not POINT=VALUE. Write it as in ${flag} N7:0=5${flag === "--set" ? " or --set N7:0=1,2,3" : ""}.`,
    );
  }
  return { point: point.trim(), value: parseValue(value), typed: value, place: { file: `${flag} ${point}` } };
}

/** A list is `1,2,3` or `[1, 2, 3]`. Quotes keep a text with commas whole. */
function parseValue(text: string): PointInput {
  const quoted = /^"(.*)"$/s.exec(text);
  if (quoted) return quoted[1]!;
  const items = (/^\[(.*)\]$/s.exec(text.trim())?.[1] ?? text).split(",");
  const isList =
    items.every((item) => /^\s*([-+.\d]|[\da-f]+h\s*$)/i.test(item)) &&
    (items.length > 1 || items[0] !== text);
  return isList ? items.map((item) => item.trim()) : text;
}

/** The settings that `--set` added to a plan, which come after the rack file's. */
export function settingsFromFlags({ data }: RackPlan, flags: RackFlags): RackPlan["data"] {
  return data.slice(data.length - (flags.set?.length ?? 0));
}
