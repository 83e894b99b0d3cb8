/** The debug screens that show something of the plant, by the title that each prints. */
const TITLES: Readonly<Record<string, RegExp>> = {
  version: /VERSION INFORMATION/,
  "block transfers": /BLOCK TRANSFER STATISTICS/,
  "module configuration": /MODULE CONFIGURATION/,
  "port status": /PORT \d COMMUNICATION STATUS/,
  "port configuration": /PORT \d CONFIGURATION/,
  "command errors": /PORT \d COMMAND ERROR LIST/,
  "command list": /PORT \d COMMAND LIST/,
  "slave status": /PORT \d SLAVE STATUS LIST/,
  database: /DATABASE DISPLAY \d/,
  analyzer: /Data Analyzer running/,
  "DOS prompt": /C:\\>/,
};
/** A title may come in two pieces, and none is longer than this. */
const KEPT_CHARACTERS = 40;

/** Notes which debug screens a trainee has brought up. */
export class ScreensSeen {
  /** In the order in which they were first seen. */
  readonly names = new Set<string>();
  private tail = "";

  /** The version screen proves the connection, and says nothing of a fault. */
  get hasEvidence(): boolean {
    return [...this.names].some((name) => name !== "version");
  }

  hear(text: string): void {
    const printed = this.tail + text;
    for (const [name, title] of Object.entries(TITLES)) if (title.test(printed)) this.names.add(name);
    this.tail = printed.slice(-KEPT_CHARACTERS);
  }
}
