import { counted, USER_WORDS, type WordRange } from "@mvi71/module";
import { moduleFilled } from "../../../analysis/study/module-filled.js";
import type { Setup } from "../../../analysis/study/setup.js";
import { describePlace, finding } from "../../../inspect/finding.js";
import { common, databaseSpan, holds, outside } from "../../../inspect/ranges.js";
import { type Finding, sharing } from "../finding.js";

type Side = "read" | "write";

const TITLES = { read: "Read", write: "Write" };
/** What an area that misses the data brings with it. */
const MISSED: Readonly<Record<Side, readonly string[]>> = {
  read: ["read-outside-read-area", "error-list-outside-read-area"],
  write: ["write-source-unfilled"],
};
/** What lies under the write area is a fault of that area only if it is where the read area wants it. */
const OVERWRITTEN = ["read-into-write-area", "error-pointer-on-data", "status-pointer-on-data"];

/** One wrong start or count strikes every command at once, so the findings that it would explain get it as their cause. */
export function blameAreas(setup: Setup, findings: readonly Finding[]): Finding[] {
  const having = (codes: readonly string[]): Finding[] => findings.filter(({ code }) => codes.includes(code));
  const [overlap] = having(["areas-overlap"]);
  const underWrites = having(OVERWRITTEN).filter(() =>
    moduleFilled(setup).some((range) => common(range, setup.writeArea)),
  );
  const ofOverlap = overlap ? [overlap, ...underWrites] : [];
  const [reads, writes] = [having(MISSED.read), having(MISSED.write)];
  const blamed: Side | undefined = writes.length > 0 ? "write" : reads.length > 0 ? "read" : undefined;
  const groups = [
    ...(["read", "write"] as const).map((side) => {
      const own = side === "read" ? reads : writes;
      const all = [...own, ...(side === blamed ? ofOverlap : [])];
      const cause = own.length > 0 && misplacedArea(setup, side, own, side === blamed ? overlap : undefined);
      return cause ? ([all, sharing(all, cause)] as const) : ([[], []] as const);
    }),
    ...(overlap && !blamed ? [[ofOverlap, sharing(ofOverlap, overlongArea(setup, overlap))] as const] : []),
  ];
  const replaced = new Map(groups.flatMap(([before, after]) => before.map((one, at) => [one, after[at]!])));
  return findings.map((one) => replaced.get(one) ?? one);
}

/** Undefined if only event commands, or reads into the module's own words, were missed. */
function misplacedArea(
  setup: Setup,
  side: Side,
  missed: readonly Finding[],
  overlap: Finding | undefined,
): Finding | undefined {
  const area = side === "read" ? setup.readArea : setup.writeArea;
  const filled = moduleFilled(setup);
  const written = setup.commands.flatMap(({ runs, reads, range }) => (runs && !reads ? range : []));
  const needed = (side === "read" ? filled : written.filter((one) => outside(one, filled).length > 0)).filter(
    ({ start }) => start < USER_WORDS,
  );
  const left = needed.filter((range) => outside(range, [area]).length > 0);
  if (left.length === 0) return undefined;
  const whole = hullOf(needed);
  const [start, count] = [setup.where(`${side}Start`), setup.where(`${side}Count`)];
  const grown = { start: area.start, count: whole.start + whole.count - area.start };
  const other = side === "read" ? setup.writeArea : setup.readArea;
  const isShort = whole.start >= area.start && !common(grown, other);
  const raise = `raise the ${TITLES[side]} Register Count (${describePlace(count)}) to at least ${grown.count}`;
  const move = `correct the ${TITLES[side]} Register Start (${describePlace(start)}) so that the area covers ${databaseSpan(whole)}`;
  // An area that misses all of the data, and is long enough for it, may be wrong in either word.
  const mayBeMoved = !holds(area, whole.start) && whole.count <= area.count;
  const remedy = !isShort ? move : mayBeMoved ? `${raise}, or ${move}` : raise;
  const commands = missed.filter(({ code }) => code !== "error-list-outside-read-area").length;
  const lists = missed.length - commands;
  const users = [
    commands > 0 && counted(commands, `${side} command`),
    lists > 0 && counted(lists, "command error list"),
  ];
  return finding("error", missed[0]!.code, isShort ? count : start, {
    problem: `The ${side} area is ${area.count > 0 ? databaseSpan(area) : "empty"}, which leaves out words of ${users.filter(Boolean).join(" and ")}, within ${databaseSpan(hullOf(left))}.${overlap ? ` ${overlap.problem}` : ""}`,
    consequence: [
      side === "read" ? "The ladder never sees that data." : "The ladder's values never reach those slaves.",
      ...(overlap ? [overlap.consequence] : []),
    ].join(" "),
    fix: `If the commands are right, ${remedy}. Otherwise move them into the area.`,
  });
}

/** Where each area holds its commands' words, an overlap is likeliest the doing of the lower one's count. */
function overlongArea(setup: Setup, overlap: Finding): Finding {
  const room = setup.readArea.start - setup.writeArea.start;
  if (room === 0) return overlap;
  const side = room > 0 ? "write" : "read";
  const count = setup.where(`${side}Count`);
  return finding("error", overlap.code, count, {
    problem: overlap.problem,
    consequence: overlap.consequence!,
    fix: `If both starts are right, lower the ${TITLES[side]} Register Count (${describePlace(count)}) to ${Math.abs(room)} or less.`,
  });
}

function hullOf(ranges: readonly WordRange[]): WordRange {
  const start = Math.min(...ranges.map((range) => range.start));
  return { start, count: Math.max(...ranges.map((range) => range.start + range.count)) - start };
}
