import { existsSync } from "node:fs";
import { InputError, nearest, printable, type Problem } from "@mvi71/rack";
import { Command, CommanderError } from "commander";
import manifest from "../../../../package.json" with { type: "json" };
import { addExamples } from "./help-examples.js";
import { Exit, reportingBadInput } from "./output.js";
import { outputFlagsIn, reportBadInput } from "./report-file.js";
import { runCommand, type RunFlags } from "./run.js";
import { readAsTyped, refuseSplitLists } from "./windows-habits.js";

const TARGET = "an export (.PC5) or a rack file (.yaml). If you name none, the sample is used";

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function withSkip(command: Command): Command {
  return command.option(
    "--skip-unsupported",
    "leave out the rungs that cannot be simulated, instead of refusing the program",
  );
}

function withTrace(command: Command): Command {
  return command
    .option(
      "--trace <file>",
      "record the transfers and Modbus frames in a .txt, .jsonl, .pcap or .html file (can be repeated)",
      collect,
    )
    .option("--trace-point <point>", "record a point in that trace too (can be repeated)", collect);
}

function withLinks(command: Command): Command {
  return command
    .option("--port1 <link>", "connect port 1 to a real device or a socket")
    .option("--port2 <link>", "connect port 2 to a real device or a socket")
    .option("--debug-port <link>", "connect the debug port to a terminal program")
    .option("--ethernet <[host:]port>", "serve an HMI over EtherNet/IP, usually on 44818")
    .option("--csp <[host:]port>", "serve an HMI over CSP, usually on 2222")
    .option("--channel0 <link>", "serve an HMI over DF1 full duplex, as in COM3,19200")
    .option("--hmi-read-only", "refuse an HMI's writes");
}

function withEffort(command: Command): Command {
  return command.option(
    "--effort <number>",
    "let the search do this many times its usual work before it gives up (default: 1)",
  );
}

function withRunFlags(command: Command): Command {
  command
    .argument("[target]", TARGET)
    .option("--for <duration>", "how long to simulate (default: 10s, or until Ctrl+C with a link)")
    .option("--set <point=value>", "set a point before power-up (can be repeated)", collect)
    .option("--print <point>", "print a point at the end, in place of the summary (can be repeated)", collect)
    .option("--why <point>", "show where a point's last value came from (can be repeated)", collect)
    .option("--how <point=value>", "find the steps that give a point this value (can be repeated)", collect)
    .option("--json", "print the result as JSON");
  return withEffort(withSkip(withLinks(withTrace(command))));
}

/** Each command's code is loaded only when it is used, which keeps `mvi71 run` quick to start. */
function defineCommands(finish: (status: number) => void): Command {
  const program = new Command("mvi71")
    .description(
      "Simulates a PLC-5 rack with an MVI71-MCM Modbus module.\nWith no command, it opens the live screen.",
    )
    .version(manifest.version)
    .helpCommand("help [command]", "show the flags of one command, with examples")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeErr: (text) => process.stderr.write(printable(text)) });

  withRunFlags(program).action(async (target: string | undefined, flags: RunFlags) => {
    refuseMisspeltCommand(program, target);
    refuseLateCommand(program);
    refuseExtraWords(program);
    const command = wantsScreen(flags) ? (await import("./live.js")).liveCommand : runCommand;
    finish(await command(target, flags));
  });

  withRunFlags(program.command("run"))
    .description("run a rack without the live screen, and print what happened")
    .action(async (target, flags) => finish(await runCommand(target, flags)));

  withSkip(withTrace(program.command("test")))
    .description("run scenarios, which are written tests of a rack")
    .argument(
      "<path...>",
      "a scenario file, a folder that holds some, or FILE:LINE for the scenario at that line",
    )
    .option("--grep <text>", "run only the scenarios with this text in their name (can be repeated)", collect)
    .option("--shard <n/total>", "share the scenarios among computers: 1/4 runs the first of every four")
    .option("--case <number>", "run only this case of a sweep")
    .option("--strict", "fail a scenario that has a warning, or whose program has a skipped rung")
    .option("--junit <file>", "write the results as JUnit XML, for a build server", collect)
    .option("--json", "print the results as JSON")
    .option("--coverage", "list the rungs that were never true")
    .option("--watch", "run again whenever a file changes")
    .action(async (paths, flags) => finish(await (await import("./test.js")).testCommand(paths, flags)));

  withSkip(program.command("check"))
    .description("look for mistakes in a program and in the module's configuration")
    .argument("[target]", TARGET)
    .option("--report <file>", "write the as-built document as a web page (.html)")
    .option("--csv <file>", "write a spreadsheet that gives the data table address of each register")
    .option("--json", "print the findings, the remarks and the registers as JSON")
    .action(async (target, flags) => finish(await (await import("./check.js")).checkCommand(target, flags)));

  withSkip(program.command("fit"))
    .description("add a module to a program, and write its rungs and commands from a list of points")
    .argument("[target]", TARGET)
    .requiredOption("--slot <rack.group.module>", "a free slot for the module, as in 0.3.0")
    .requiredOption(
      "--points <file>",
      "the list of points (.csv, .tsv or .xlsx), which needs a Slave and an Address column",
    )
    .requiredOption(
      "--to <file>",
      "the new export (.PC5) or rack file (.yaml) to write, which must not exist yet",
    )
    .option("--line <settings>", "the serial settings, as in 9600,8E1 (default: 19200,8N1)")
    .option("--line2 <settings>", "the serial settings of port 2, if they differ")
    .option(
      "--map <keys>",
      'say how to read the list where it is unclear, as in "numbering: wire, order: CDAB"',
    )
    .option("--json", "print the points and their addresses as JSON")
    .action(async (target, flags) => finish(await (await import("./fit.js")).fitCommand(target, flags)));

  withEffort(withSkip(program.command("audit")))
    .description("try one failure after another on a program, and report what the ladder does")
    .argument("[target]", TARGET)
    .option("--set <point=value>", "set a point before power-up, such as an input (can be repeated)", collect)
    .option("--report <file>", "write the full report as a web page (.html)")
    .option("--scenarios <folder>", "write a scenario for each finding into this folder")
    .option("--mend <file>", "write the tried edits into a new rack file (.yaml)")
    .option("--json", "print the failures and the findings as JSON")
    .action(async (target, flags) => finish(await (await import("./audit.js")).auditCommand(target, flags)));

  withEffort(withSkip(program.command("diff")))
    .description("compare two versions of a program, and say whether the plant would act differently")
    .argument("<old>", "the version that the plant runs now, as an export (.PC5) or a rack file")
    .argument("<new>", "the changed version")
    .option("--all", "also compare the words that change as a program runs, such as timers")
    .option("--report <file>", "write the change sheet as a web page (.html)")
    .option("--scenarios <folder>", "write scenarios that show each difference into this folder")
    .option("--json", "print the verdict and the differences as JSON")
    .action(async (old, changed, flags) =>
      finish(await (await import("./diff.js")).diffCommand(old, changed, flags)),
    );

  withSkip(withLinks(program.command("drill")))
    .description("practise finding and fixing a hidden fault")
    .argument(
      "[name]",
      "a built-in drill, a drill file, or an export or rack file in which to hide a fault. If you name none, you choose from a list",
    )
    .option("--list", "list the built-in drills")
    .option("--seed <number>", "play a variation, with other slaves, ports and values (default: 1)")
    .option("--verify", "test the drill itself: it must fail at first, show its clue, and pass after its fix")
    .option(
      "--save <file>",
      "with an export or a rack file, write the drill to a new .yaml file instead of playing it",
    )
    .option("--exam <code>", "start or continue the exam that has this code")
    .option("--trainee <name>", "with --exam, your name, which varies the addresses and values")
    .option("--results <folder>", "replay the exam results in a folder, and show who passed what")
    .option("--csv <file>", "with --results, also write the table for a spreadsheet")
    .option("--report <file>", "with --results, also write the table as a web page")
    .option("--json", "print the list or the result as JSON")
    .action(async (name, flags) => finish(await (await import("./drill.js")).drillCommand(name, flags)));

  withSkip(program.command("init"))
    .description("write a rack file and a suite of scenarios, for the sample or for your own program")
    .argument("<folder>", "the folder to write them in. No file is ever overwritten")
    .option(
      "--from <target>",
      "your export (.PC5) or rack file. The suite records what it does today in each failure",
    )
    .option("--set <point=value>", "with --from, set a point before power-up (can be repeated)", collect)
    .action(async (folder, { from, ...flags }) => {
      if (from !== undefined)
        finish(await (await import("./init-from.js")).initFromCommand(folder, from, flags));
      else finish((await import("./init.js")).initCommand(folder, flags));
    });

  program
    .command("probe")
    .description("compare the simulator's rulings with a real PLC-5 that has run the probe")
    .argument("<upload>", "an export (.PC5) of a processor that has run examples/probe")
    .option("--json", "print the rulings as JSON")
    .action(async (upload, flags) => finish((await import("./probe.js")).probeCommand(upload, flags)));

  program
    .command("ports")
    .description("list this computer's serial devices")
    .option("--json", "print the list as JSON")
    .action(async (flags) => finish(await (await import("./ports.js")).portsCommand(flags)));

  addExamples(program);
  for (const command of [program, ...program.commands]) command.allowExcessArguments();
  program.hook("preSubcommand", (_, command) => refuseEarlyFlags(program, command));
  program.hook("preAction", (_, command) => {
    if (command !== program) refuseExtraWords(command);
    return readAsTyped(command);
  });
  return program;
}

function wantsScreen(flags: RunFlags): boolean {
  const asksForResult =
    (flags.for ?? flags.print ?? flags.why ?? flags.how) !== undefined || flags.json === true;
  return process.stdin.isTTY && process.stdout.isTTY && !asksForResult;
}

function refuseMisspeltCommand(program: Command, target: string | undefined): void {
  if (target === undefined || !/^[a-z]+$/i.test(target) || existsSync(target)) return;
  const meant = nearest(
    target,
    program.commands.map((command) => command.name()),
  );
  if (meant) throw new InputError(`There is no command or file named "${target}". Did you mean "${meant}"?`);
}

function refuseLateCommand({ args, commands }: Command): void {
  const at = args.findIndex((arg) => commands.some((command) => command.name() === arg.toLowerCase()));
  if (at < 1) return;
  const names = args.toSpliced(at, 1).map((name) => (name.includes(" ") ? `"${name}"` : name));
  throw new InputError(
    `The name of a file goes after "${args[at]}". Did you mean "mvi71 ${args[at]!.toLowerCase()} ${names.join(" ")}"?`,
  );
}

/** The usual cause is a space in the name of a file. */
function refuseExtraWords(command: Command): void {
  const { args, registeredArguments: wanted } = command;
  if (args.length <= wanted.length || wanted.at(-1)?.variadic) return;
  const remedy =
    wanted.length === 1
      ? `If that is one name, put it in quotes: "${args.join(" ")}".`
      : "A name with spaces needs quotes.";
  const takes = ["no name", "one name", "two names"][wanted.length]!;
  const name = command.parent ? `mvi71 ${command.name()}` : "mvi71";
  throw new InputError(
    `"${name}" takes ${takes}, but got ${args.length}: ${args.join(", ")}.${wanted.length > 0 ? ` ${remedy}` : ""}`,
  );
}

/** They would be taken for the live rack's, and have no effect. */
function refuseEarlyFlags(program: Command, command: Command): void {
  const early = program.options.find((option) => option.attributeName() in program.opts());
  if (early)
    throw new InputError(`Flags go after the command. Write "mvi71 ${command.name()} ${early.long}".`);
}

/** Returns the exit status. */
export function runCommandLine(args: readonly string[]): Promise<number> {
  const record = (problems: readonly Problem[]): void => {
    if (args.includes("test")) reportBadInput(outputFlagsIn(args), problems);
  };
  return reportingBadInput(async () => {
    let status: number = Exit.fine;
    refuseSplitLists(args);
    try {
      await defineCommands((result) => (status = result)).parseAsync(args, { from: "user" });
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      if (error.exitCode === 0) return Exit.fine;
      record([{ message: error.message }]);
      return Exit.badInput;
    }
    return status;
  }, record);
}
