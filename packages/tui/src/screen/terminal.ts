/** The alternate screen, no wrapping at the last column, and marks around a paste. */
const ENTER = "\x1b[?1049h\x1b[?7l\x1b[?2004h";
/** Clicks and the wheel are reported, in the form that has no limit on the column. */
const [MOUSE_ON, MOUSE_OFF] = ["\x1b[?1000h\x1b[?1006h", "\x1b[?1006l\x1b[?1000l"];
const LEAVE = `${MOUSE_OFF}\x1b[?2004l\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l`;

/** The modes of the terminal that Ink does not set. They are put back however the program ends. */
export class Terminal {
  private isOpen = false;

  /** @param beforeClosing Runs while the alternate screen is still there. */
  constructor(
    private readonly input: NodeJS.ReadStream,
    private readonly output: NodeJS.WriteStream,
    private readonly beforeClosing: () => void,
  ) {}

  open(): void {
    this.isOpen = true;
    this.input.setRawMode(true).setEncoding("utf8").resume();
    this.output.write(ENTER);
    // The monitor runs before Node prints the error, which would vanish with the alternate screen.
    process.on("uncaughtExceptionMonitor", this.close).on("exit", this.close);
  }

  reportMouse(isReported: boolean): void {
    if (this.isOpen) this.output.write(isReported ? MOUSE_ON : MOUSE_OFF);
  }

  readonly close = (): void => {
    if (!this.isOpen) return;
    this.isOpen = false;
    process.off("uncaughtExceptionMonitor", this.close).off("exit", this.close);
    this.beforeClosing();
    this.output.write(LEAVE);
    this.input.setRawMode(false).pause();
  };
}
