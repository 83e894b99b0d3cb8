import type { Command } from "commander";

/** By the name of the command. Each works as it stands in Command Prompt, PowerShell and a Unix shell. */
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  run: [
    "mvi71 run plant.PC5 --set port1.slave5.holding:700=900 --print N15:0",
    "mvi71 run plant.PC5 --for 1m --why O:001/0",
    "mvi71 run plant.PC5 --how O:001/0=1",
  ],
  test: ["mvi71 test tests", "mvi71 test tests --strict --junit results.xml"],
  check: ["mvi71 check plant.PC5", "mvi71 check plant.PC5 --report as-built.html"],
  fit: ["mvi71 fit plant.PC5 --slot 0.3.0 --points points.csv --to fitted.PC5"],
  audit: ["mvi71 audit plant.PC5 --report audit.html", "mvi71 audit plant.PC5 --mend mended.yaml"],
  diff: ["mvi71 diff plant.PC5 changed.PC5 --report sheet.html"],
  drill: ["mvi71 drill", "mvi71 drill plant.PC5 --seed 7", 'mvi71 drill --exam may3 --trainee "Ann Lee"'],
  init: ["mvi71 init demo", "mvi71 init tests --from plant.PC5"],
  probe: ["mvi71 probe upload.PC5"],
};

const FIRST_STEPS = `
To begin:
  mvi71                    watch the sample rack run
  mvi71 check plant.PC5    look for mistakes in your own program
  mvi71 audit plant.PC5    find out what it does when something fails
  mvi71 help audit         see the flags of one command, with examples`;

/** By what a flag's help calls its value. */
const VALUE_FORMS: Readonly<Record<string, string>> = {
  point: `A point is an address such as N15:3 or T4:0.ACC, a symbol, a database word such
as db:240, a slave's register such as port1.slave5.holding:700, or a state such
as plc.mode, module.state, port1.state, port1.error:0 or led.OK.`,
  duration: "A duration is written as 250ms, 2s, 1.5m or 24h, and is simulated time.",
  link: `A link is a serial port such as COM3 or /dev/ttyUSB0, or one of tcp:[HOST:]PORT,
connect:HOST:PORT and modbus-tcp:[HOST:]PORT.`,
};

/** Ends each command's help with examples, and follows an error in its usage with the first of them. */
export function addExamples(program: Command): void {
  program
    .addHelpText("after", [...formsOf(program), FIRST_STEPS].join("\n"))
    .showHelpAfterError('Type "mvi71 --help" to see the commands and their flags.');
  for (const command of program.commands) {
    const examples = EXAMPLES[command.name()] ?? [];
    const list = examples.length > 0 ? ["\nExamples:", ...examples.map((example) => `  ${example}`)] : [];
    const pointer = `Type "mvi71 help ${command.name()}" to see its flags.`;
    command
      .addHelpText("after", [...formsOf(command), ...list].join("\n"))
      .showHelpAfterError(examples.length > 0 ? `For example: ${examples[0]}\n${pointer}` : pointer);
  }
}

function formsOf(command: Command): string[] {
  return Object.entries(VALUE_FORMS)
    .filter(([value]) => command.options.some(({ flags }) => flags.includes(`<${value}`)))
    .map(([, form]) => `\n${form}`);
}
