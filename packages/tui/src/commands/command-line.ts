import { existsSync } from "node:fs";
import { InputError, nearest, printable, type Problem } from "@mvi71/rack";
import { Command, CommanderError } from "commander";
import manifest from "../../../../package.json" with { type: "json" };
import { Exit, reportingBadInput } from "./output.js";
import { outputFlagsIn, reportBadInput } from "./report-file.js";
import { runCommand, type RunFlags } from "./run.js";
import { readAsTyped, refuseSplitLists } from "./windows-habits.js";

const TARGET = "a rack file or a ladder export (.PC5); the sample if left out";
const EXAMPLES = `
Examples:
  mvi71                                  watch the sample rack, and press ? for the debug menu
  mvi71 check plant.PC5                  find what is wrong with a program
  mvi71 audit plant.PC5                  find what it does when something fails
  mvi71 run plant.PC5 --set port1.slave5.holding:700=900 --for 5s --print N15:0,L4
  mvi71 init tests --from plant.PC5      write a suite that pins what it does today
  mvi71 init demo && mvi71 test demo     write a backplane-fail suite, and run it

Points:     N15:3  B3/17  T4:0.ACC  a symbol  db:240  port1.slave5.holding:700
            plc.mode  module.state  port1.state  port1.error:0  led.OK
Durations:  250ms  2s  1.5m  24h
Links:      /dev/ttyUSB0  COM3  tcp:[HOST:]PORT  connect:HOST:PORT  modbus-tcp:[HOST:]PORT`;

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function withSkip(command: Command): Command {
  return command.option("--skip-unsupported", "run without the rungs that cannot be simulated");
}

function withTrace(command: Command): Command {
  return command
    .option("--trace <file>", "write a trace: .txt, .jsonl, .pcap or .html (repeats)", collect)
    .option("--trace-point <point>", "follow a point in the trace (repeats)", collect);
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
  return command.option("--effort <number>", "multiply the budget of the search (default: 1)");
}

function withRunFlags(command: Command): Command {
  command
    .argument("[target]", TARGET)
    .option("--for <duration>", "how long to simulate (default: 10s, or until Ctrl+C with a link)")
    .option("--set <point=value>", "set a point before power-up (repeats)", collect)
    .option("--print <point>", "print a point at the end, in place of the summary (repeats)", collect)
    .option("--why <point>", "trace a point's last value back to where it came from (repeats)", collect)
    .option("--how <point=value>", "find the steps that give a point this value (repeats)", collect)
    .option("--json", "print the result as JSON");
  return withEffort(withSkip(withLinks(withTrace(command))));
}

/** Each command's code is loaded only when it is used, which keeps `mvi71 run` quick to start. */
function defineCommands(finish: (status: number) => void): Command {
  const program = new Command("mvi71")
    .description(
      "Simulates a PLC-5 rack with an MVI71-MCM Modbus module.\nWith no command, it shows the rack live.",
    )
    .version(manifest.version)
    .helpCommand(true)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError(
      'Run "mvi71 --help" for the commands and their flags. A path or a list with spaces needs quotes.',
    )
    .configureOutput({ writeErr: (text) => process.stderr.write(printable(text)) })
    .addHelpText("after", EXAMPLES);

  withRunFlags(program).action(async (target: string | undefined, flags: RunFlags) => {
    refuseMisspeltCommand(program, target);
    const command = wantsScreen(flags) ? (await import("./live.js")).liveCommand : runCommand;
    finish(await command(target, flags));
  });

  withRunFlags(program.command("run"))
    .description("run a rack with no screen, and print the result")
    .action(async (target, flags) => finish(await runCommand(target, flags)));

  withSkip(withTrace(program.command("test")))
    .description("run scenarios")
    .argument("<path...>", "scenario files, folders of them, or FILE:LINE for one scenario")
    .option("--grep <text>", "only scenarios with this in their name (repeats)", collect)
    .option("--shard <n/total>", "only this machine's share, as in 1/4")
    .option("--case <number>", "only this case of a sweep")
    .option("--strict", "fail a scenario if a step warns or a rung was skipped")
    .option("--junit <file>", "write JUnit XML", collect)
    .option("--json", "print the results as JSON")
    .option("--coverage", "list the rungs that were never true")
    .option("--watch", "run again whenever a file changes")
    .action(async (paths, flags) => finish(await (await import("./test.js")).testCommand(paths, flags)));

  withSkip(program.command("check"))
    .description("find what is wrong with a program and its module configuration")
    .argument("[target]", TARGET)
    .option("--report <file>", "write the as-built document, to read or print: .html")
    .option("--csv <file>", "write which register is which address, for a spreadsheet")
    .option("--json", "print the findings, the remarks and the registers as JSON")
    .action(async (target, flags) => finish(await (await import("./check.js")).checkCommand(target, flags)));

  withSkip(program.command("fit"))
    .description("add a module to a program, with the ladder and the commands for a list of points")
    .argument("[target]", TARGET)
    .requiredOption("--slot <rack.group.module>", "a free slot for the module, as in 0.3.0")
    .requiredOption("--points <file>", "the points, with a Slave column: .csv, .tsv or .xlsx")
    .requiredOption("--to <file>", "what to write: .PC5 or .yaml; nothing is overwritten")
    .option("--line <settings>", "the serial line, as in 9600,8E1 (default: 19200,8N1)")
    .option("--line2 <settings>", "port 2's line, if it differs")
    .option("--map <keys>", 'settle what the points leave open, as in "numbering: wire, order: CDAB"')
    .option("--json", "print the points and their addresses as JSON")
    .action(async (target, flags) => finish(await (await import("./fit.js")).fitCommand(target, flags)));

  withEffort(withSkip(program.command("audit")))
    .description("try every failure on a program, and report what it does")
    .argument("[target]", TARGET)
    .option("--set <point=value>", "set a point before power-up, such as an input (repeats)", collect)
    .option("--report <file>", "write a page to read or print: .html")
    .option("--scenarios <folder>", "write a scenario that shows each finding")
    .option("--mend <file>", "write a rack file with the edits that were tried and worked: .yaml")
    .option("--json", "print the failures and the findings as JSON")
    .action(async (target, flags) => finish(await (await import("./audit.js")).auditCommand(target, flags)));

  withEffort(withSkip(program.command("diff")))
    .description(
      "prove two versions of a program equivalent or show how they differ, and write the change sheet",
    )
    .argument("<old>", "what the plant runs: a ladder export (.PC5) or a rack file")
    .argument("<new>", "the changed version")
    .option("--all", "list the words that a run itself changes too")
    .option("--report <file>", "write the change sheet, to read or print: .html")
    .option("--scenarios <folder>", "write a scenario that shows each difference")
    .option("--json", "print the verdict and the differences as JSON")
    .action(async (old, changed, flags) =>
      finish(await (await import("./diff.js")).diffCommand(old, changed, flags)),
    );

  withSkip(withLinks(program.command("drill")))
    .description("find and fix a hidden fault, to train on the debug menu")
    .argument(
      "[name]",
      "a built-in drill, a drill file, or an export or rack file to make one on; chosen from a list if left out",
    )
    .option("--list", "list the drills")
    .option("--seed <number>", "vary the slaves, the port and the values (default: 1)")
    .option("--verify", "prove that a drill fails untouched, shows its clue, and passes after its fix")
    .option("--save <file>", "write the drill that is made on a program to a new .yaml file, to edit")
    .option("--exam <code>", "sit the five drills that this code chooses, or go on with them")
    .option("--trainee <name>", "with --exam, your name, which varies the addresses and values")
    .option("--results <folder>", "replay the exam results in a folder, and show who passed what")
    .option("--csv <file>", "with --results, also write the table for a spreadsheet")
    .option("--report <file>", "with --results, also write the table as a web page")
    .option("--json", "print the list or the result as JSON")
    .action(async (name, flags) => finish(await (await import("./drill.js")).drillCommand(name, flags)));

  withSkip(program.command("init"))
    .description("write a project to edit: the sample, or a suite for your own program")
    .argument("<folder>", "where to write it; nothing is overwritten")
    .option("--from <target>", "a ladder export (.PC5) or a rack file, to pin what it does when things fail")
    .option("--set <point=value>", "with --from, set a point before power-up (repeats)", collect)
    .action(async (folder, { from, ...flags }) => {
      if (from !== undefined)
        finish(await (await import("./init-from.js")).initFromCommand(folder, from, flags));
      else finish((await import("./init.js")).initCommand(folder, flags));
    });

  program
    .command("probe")
    .description("say which of the simulator's rulings a real PLC-5 confirmed")
    .argument("<upload>", "an export (.PC5) of a processor that has run examples/probe")
    .option("--json", "print the rulings as JSON")
    .action(async (upload, flags) => finish((await import("./probe.js")).probeCommand(upload, flags)));

  program
    .command("ports")
    .description("list this computer's serial devices")
    .option("--json", "print the list as JSON")
    .action(async (flags) => finish(await (await import("./ports.js")).portsCommand(flags)));

  program.hook("preSubcommand", (_, command) => refuseEarlyFlags(program, command));
  program.hook("preAction", (_, command) => readAsTyped(command));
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
