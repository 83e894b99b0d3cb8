import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { COMMAND, folderWith } from "../../testing/cli.js";

export const PATIENTLY = { timeout: 40_000, interval: 100 };

/** It notes the terminal's settings before and after the command, its process ID and its exit status. */
const WRAPPER = `echo "what was here before"; stty -g > .before
sh -c 'echo $$ > .pid; exec "$@"' sh "$@"
status=$?; stty -g > .after; echo $status > .status; exec cat`;

/** Runs the built command in a real terminal, on a tmux server of its own. */
export function inTerminal(
  args: string[] = [],
  {
    files = {},
    columns = 80,
    rows = 24,
    env = {},
    nodeArgs = [],
    program = [process.execPath, ...nodeArgs, COMMAND],
  } = {},
) {
  const folder = folderWith(files);
  const inherited = {
    ...process.env,
    TMUX: undefined,
    NO_COLOR: undefined,
    FORCE_COLOR: undefined,
    CI: undefined,
  };
  const tmux = (...words: string[]) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", join(folder, ".tmux"), ...words], {
      encoding: "utf8",
      cwd: folder,
      env: { ...inherited, LC_ALL: "C.UTF-8", ...env },
    });
  const noted = (name: string) => readFileSync(join(folder, name), "utf8").trim();
  const command = ["sh", "-c", WRAPPER, "sh", ...program, ...args];
  tmux(
    "start-server",
    ";",
    "set",
    "-g",
    "status",
    "off",
    ";",
    "new-session",
    "-d",
    "-x",
    `${columns}`,
    "-y",
    `${rows}`,
    ...command,
  );
  let isOpen = true;
  const hangUp = () => {
    if (isOpen) tmux("kill-server");
    isOpen = false;
  };
  onTestFinished(hangUp);
  const text = () => tmux("capture-pane", "-p");
  return {
    folder,
    text,
    hangUp,
    /** Copies all that the command writes from now on to a file. */
    record: (file: string) => tmux("pipe-pane", `cat > '${file}'`),
    styledText: () => tmux("capture-pane", "-p", "-e"),
    /** By tmux's names, such as `Tab`, `C-p` and `F4`. Any other word is typed as it stands. */
    press: (...keys: string[]) => tmux("send-keys", ...keys),
    /** As a terminal does it: between marks, if the program has asked for them. */
    paste: (pasted: string) => tmux("set-buffer", "--", pasted, ";", "paste-buffer", "-p"),
    reportsMouse: () => tmux("display", "-p", "#{mouse_any_flag}").trim() === "1",
    resize: (width: number, height: number) => tmux("resize-window", "-x", `${width}`, "-y", `${height}`),
    signal: (name: string) => process.kill(Number(noted(".pid")), name),
    shows: (wanted: string | RegExp) => vi.waitFor(() => expect(text()).toMatch(wanted), PATIENTLY),
    /** Waits for the command to end, and says how it left the terminal. */
    async ending() {
      await vi.waitFor(
        () => expect(existsSync(join(folder, ".status")) && noted(".status")).toBeTruthy(),
        PATIENTLY,
      );
      await vi.waitFor(() => expect(text()).toContain("what was here before"), PATIENTLY);
      const modes = tmux(
        "display",
        "-p",
        "#{alternate_on} #{cursor_flag} #{wrap_flag} #{mouse_any_flag}",
      ).trim();
      return {
        status: Number(noted(".status")),
        isRestored: modes === "0 1 1 0" && noted(".before") === noted(".after"),
      };
    },
  };
}
