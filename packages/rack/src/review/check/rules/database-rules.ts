import { USER_WORDS, valueCount, type WordRange } from "@mvi71/module";
import { capitalized, finding } from "../../../inspect/finding.js";
import { common, databaseSpan, databaseWords, holds, outside } from "../../../inspect/ranges.js";
import { moduleFilled, reportsOf } from "../../../analysis/study/module-filled.js";
import type { ListedCommand, Setup } from "../../../analysis/study/setup.js";
import type { Finding } from "../finding.js";

const BITS = 16;
const NOT_STORED = -1;
/** The configuration, the command lists and the status, which the module fills itself. */
const MODULE_WORDS: WordRange = { start: USER_WORDS, count: 3000 };

function eventsOf({ ports }: Setup): ListedCommand[] {
  return ports.flatMap(({ config, events }) => (config.role === "master" ? events : []));
}

/** Says why a read is twice as long as its Count. */
function floatNote(...commands: ListedCommand[]): string {
  const doubled = commands.find(({ getsFloats }) => getsFloats);
  return doubled
    ? ` Slave ${doubled.slave} answers ${doubled.name} with Enron floats, of two words each, whatever the Float Flag says.`
    : "";
}

function bitsOf(command: ListedCommand): WordRange {
  const scale = command.movesBits ? 1 : BITS;
  return {
    start: command.internalAddress * scale,
    count: (command.movesBits ? valueCount(command) : command.range.count) * scale,
  };
}

function areaText(name: string, area: WordRange): string {
  return `the ${name} area (${area.count > 0 ? databaseSpan(area) : "which is empty"})`;
}

/** The number of a slave port, through which an outside master can reach any word. */
function slavePort({ ports }: Setup): number | undefined {
  return ports.find(({ config }) => config.role === "slave")?.number;
}

/** Who puts what where in the database. */
export function* databaseFindings(setup: Setup): Iterable<Finding> {
  const { readArea, writeArea } = setup;
  const shared = common(readArea, writeArea);
  if (shared) {
    yield finding(
      "error",
      "areas-overlap",
      setup.where(writeArea.start > readArea.start ? "writeStart" : "readStart"),
      {
        problem: `${capitalized(areaText("read", readArea))} and ${areaText("write", writeArea)} share ${databaseSpan(shared)}.`,
        consequence: "The ladder's write blocks keep wiping out whatever Modbus puts there.",
        fix: "Change a start or a count so that each area has its own words.",
      },
    );
  }
  for (const command of [...setup.commands, ...eventsOf(setup)]) {
    if (!command.runs) continue;
    const found = [...(command.reads ? readFindings(setup, command) : writeFindings(setup, command))];
    yield* bitAddressFindings(setup, command, found);
  }
  yield* reportFindings(setup);
}

function* readFindings(setup: Setup, command: ListedCommand): Iterable<Finding> {
  const { readArea, writeArea, commands } = setup;
  const { range } = command;
  const where = command.where("internalAddress");
  const reads = `${capitalized(command.name)} reads into ${databaseSpan(range)}`;
  const fix = `Move its Internal Address into ${areaText("read", readArea)}`;
  const rival = commands
    .slice(0, command.isEvent ? undefined : commands.indexOf(command))
    .find(
      (other) =>
        other.runs && other.reads && common(bitsOf(other), bitsOf(command)) && !isSameData(other, command),
    );
  if (rival) {
    yield finding("error", "reads-overlap", where, {
      problem: `${reads}, and ${rival.name} also fills ${databaseSpan(common(range, rival.range)!)}.${floatNote(command, rival)}`,
      consequence: "Each overwrites the other, so the ladder sees the two values in turn.",
      fix: "Give each read its own words.",
    });
  }
  const forwarded = [...commands, ...eventsOf(setup)]
    .filter((other) => other.entryError === 0 && !other.reads)
    .map(({ range }) => range);
  const unseen = outside(range, [readArea, ...forwarded]);
  const port = slavePort(setup);
  if (common(range, MODULE_WORDS)) {
    yield finding("error", "read-outside-read-area", where, {
      problem: `${reads}, and the words from db:${USER_WORDS} on are the module's own.`,
      consequence:
        "It overwrites the copy of the configuration or the status, and the ladder never sees the data.",
      fix: `${fix}.`,
    });
  } else if (common(range, writeArea)) {
    yield finding("error", "read-into-write-area", where, {
      problem: `${reads}, in ${areaText("write", writeArea)}.${floatNote(command)}`,
      consequence: "The next write block overwrites the data, so the ladder cannot rely on it.",
      fix: holds(readArea, range.start + range.count - 1) ? "Move it, or the write area." : `${fix}.`,
    });
  } else if (unseen.length > 0) {
    yield finding(port ? "warning" : "error", "read-outside-read-area", where, {
      problem: `${reads}, and no read block carries ${databaseWords(unseen)}.${floatNote(command)}`,
      consequence: `The ladder never sees that data${port ? `; only a master on port ${port} can` : ""}.`,
      fix: `${fix}, or enlarge that area.`,
    });
  }
}

/** A command that is listed twice, to be polled more often, puts the same data in the same place. */
function isSameData(a: ListedCommand, b: ListedCommand): boolean {
  const source = (command: ListedCommand): string =>
    [
      command.port,
      command.slave,
      command.function,
      command.swap,
      command.internalAddress - command.deviceAddress,
    ].join();
  return source(a) === source(b);
}

function* writeFindings(setup: Setup, command: ListedCommand): Iterable<Finding> {
  // A disabled read counts, as the ladder can queue it.
  const reads = [...setup.commands, ...eventsOf(setup)]
    .filter(({ reads, entryError }) => reads && entryError === 0)
    .map(({ range }) => range);
  const empty = outside(command.range, [setup.writeArea, MODULE_WORDS, ...reads, ...moduleFilled(setup)]);
  if (empty.length === 0) return;
  const port = slavePort(setup);
  yield finding(port ? "warning" : "error", "write-source-unfilled", command.where("internalAddress"), {
    problem: `${capitalized(command.name)} writes from ${databaseSpan(command.range)}, and no write block or read command fills ${databaseWords(empty)}.`,
    consequence: `${port ? `Unless a master on port ${port} writes there, slave` : "Slave"} ${command.slave} only ever gets zeros from those words.`,
    fix: `Move its Internal Address into ${areaText("write", setup.writeArea)}, or enlarge that area.`,
  });
}

/** Where a word's number was written for a bit's, that one slip explains whatever else was found. */
function bitAddressFindings(
  setup: Setup,
  command: ListedCommand,
  found: readonly Finding[],
): readonly Finding[] {
  const { internalAddress, range, reads, movesBits } = command;
  const area = reads ? setup.readArea : setup.writeArea;
  if (!movesBits || internalAddress === 0 || !holds(area, internalAddress)) return found;
  const neighbours = setup.commands.filter((other) => other !== command && common(other.range, range));
  // Bit commands that share a word were packed on purpose, unless they all land where they do harm.
  const isPacked =
    neighbours.some((other) => other.movesBits) &&
    found.every(
      ({ code }) =>
        code === "reads-overlap" &&
        !neighbours.some((other) => other.runs && other.reads && !other.movesBits),
    );
  const looksOdd = reads
    ? internalAddress % BITS !== 0 && valueCount(command) > 1
    : !holds(area, range.start);
  if (isPacked || (found.length === 0 && !looksOdd)) return found;
  const harm =
    found.length === 0
      ? ""
      : reads
        ? ", on top of other data or out of the ladder's sight"
        : ", which nothing fills";
  return [
    finding(
      found.length > 0 ? "error" : "warning",
      "bit-address-looks-like-word",
      command.where("internalAddress"),
      {
        problem: `${capitalized(command.name)} has Internal Address ${internalAddress}, and function ${command.function} counts that in bits.`,
        consequence: `Its bits ${reads ? "go to" : "come from"} db:${range.start}/${internalAddress % BITS}${harm}.`,
        fix:
          internalAddress * BITS > 0xffff
            ? "A bit address is 16 times the word, and reaches only db:4095. Use a lower word."
            : `For db:${internalAddress}, write ${internalAddress} x 16 = ${internalAddress * BITS}${internalAddress * BITS > 0x7fff ? `, which an N file shows as ${internalAddress * BITS - 0x10000}` : ""}.`,
      },
    ),
  ];
}

function* reportFindings(setup: Setup): Iterable<Finding> {
  const reports = reportsOf(setup);
  const fix = "Point it at free words of the read area, or set it to -1.";
  for (const [index, { code, name, where, pointer, range }] of reports.entries()) {
    if (!range) {
      if (pointer === NOT_STORED) continue;
      const problem = `The pointer to ${name} is ${pointer}, which is out of range.`;
      yield finding("warning", "pointer-out-of-range", where, {
        problem,
        consequence: "The module does not store it.",
        fix,
      });
      continue;
    }
    const occupants = [
      { name: "the write area", range: setup.writeArea },
      ...setup.commands
        .filter(({ runs, reads }) => runs && reads)
        .map(({ name, range }) => ({ name: `the data of ${name}`, range })),
      ...reports.slice(0, index),
    ];
    const victim = occupants.find((other) => other.range && common(other.range, range));
    const takes = `${capitalized(name)} takes ${databaseSpan(range)}`;
    if (victim) {
      yield finding("error", `${code}-on-data`, where, {
        problem: `${takes}, on top of ${victim.name} at ${databaseSpan(common(victim.range!, range)!)}.`,
        consequence: "Each overwrites the other, so those words cannot be trusted.",
        fix,
      });
    } else if (code === "error-pointer" && !slavePort(setup) && outside(range, [setup.readArea]).length > 0) {
      yield finding("warning", "error-list-outside-read-area", where, {
        problem: `${takes}, which ${areaText("read", setup.readArea)} does not cover.`,
        consequence: "The ladder cannot see that a command has failed.",
        fix,
      });
    }
  }
}
