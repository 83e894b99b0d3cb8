import { FIRST_CONFIG_FILE, LAST_CONFIG_FILE } from "../side-connect/side-connect-files.js";
import { NEW_LINE, SCREEN_COLUMNS } from "./debug-output.js";
import type { KeyHandler, Terminal } from "./menu.js";

const PROMPT = "C:\\>";
const DATA_FILE = "SC_DATA.TXT";
const UTILITY = "SETDNPSC.EXE";
const LONGEST_LINE = SCREEN_COLUMNS - PROMPT.length - 1;
const BACKSPACES = "\b\x7f";

/** What is left when the program exits: a line editor and the few commands that set up side-connect. */
export class DosPrompt implements KeyHandler {
  private line = "";
  private previousKey = "";

  constructor(private readonly terminal: Terminal) {}

  show(): void {
    this.terminal.focus(this);
    this.terminal.output.write(NEW_LINE + PROMPT);
  }

  press(key: string): void {
    const { output } = this.terminal;
    const endsLine = key === "\r" || (key === "\n" && this.previousKey !== "\r");
    this.previousKey = key;
    if (endsLine) {
      this.enter();
    } else if (BACKSPACES.includes(key) && this.line) {
      this.line = this.line.slice(0, -1);
      output.write("\b \b");
    } else if (key >= " " && key <= "~" && this.line.length < LONGEST_LINE) {
      this.line += key;
      output.write(key);
    }
  }

  private enter(): void {
    const { output, program } = this.terminal;
    const [command = "", ...parameters] = this.line.trim().toUpperCase().split(/ +/);
    this.line = "";
    if (command === "REBOOT") {
      output.write(NEW_LINE);
      return program.boot("cold");
    }
    if (command) output.write(["", ...this.run(command, parameters.join(" ")), ""].join(NEW_LINE));
    this.show();
  }

  private run(command: string, parameter: string): string[] {
    const { disk, isDiskSeated } = this.terminal.program;
    if (!isDiskSeated) return ["Not ready reading drive C"];
    const hasDataFile = disk.sideConnectFile !== undefined;
    if (command === UTILITY || `${command}.EXE` === UTILITY) return this.setConfigFile(parameter);
    if (command === "DIR") return [" Directory of C:\\", "", UTILITY, ...(hasDataFile ? [DATA_FILE] : [])];
    if (command !== "TYPE" && command !== "DEL") return ["Bad command or file name"];
    if (!parameter) return ["Required parameter missing"];
    if (parameter === UTILITY) return ["Access denied"];
    if (parameter !== DATA_FILE || !hasDataFile) return ["File not found"];
    if (command === "TYPE") return [String(disk.sideConnectFile)];
    disk.sideConnectFile = undefined;
    return [];
  }

  private setConfigFile(parameter: string): string[] {
    const fileNumber = /^\d+$/.test(parameter) ? Number(parameter) : 0;
    if (fileNumber < FIRST_CONFIG_FILE || fileNumber > LAST_CONFIG_FILE) {
      return [`Usage: SETDNPSC n, where n is a file number from ${FIRST_CONFIG_FILE} to ${LAST_CONFIG_FILE}`];
    }
    this.terminal.program.disk.sideConnectFile = fileNumber;
    return [`${DATA_FILE} written: the configuration file is N${fileNumber}`];
  }
}
