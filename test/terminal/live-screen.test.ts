import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { describeWith } from "../links/testing/tools.js";
import { inTerminal, PATIENTLY } from "./testing/tmux.js";

const exportOf = (rung) => `START PLC5_40 SERIES_E REV_B COMPLETE\nDATA N7:9\nLADDER 2\nSOR ${rung} EOR\n`;
// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[(\d+;)*3[1-7]m/;

async function opened(...options) {
  const terminal = inTerminal(...options);
  await terminal.shows("F1 All keys");
  return terminal;
}

describeWith(["tmux"], "the live screen in a real terminal", () => {
  test("a first key reaches the menu, every pane shows, and Ctrl+C restores the terminal", async () => {
    const { press, shows, ending, styledText, record, folder } = await opened();
    record(join(folder, "written"));
    press("?");
    await shows(/MAIN MENU[^]*Esc=Exit Program/);
    expect(styledText()).toMatch(COLOUR);
    for (const shown of [
      "FIRST SCAN",
      "Backplane Fail Count",
      "port1 slave 5",
      "Backplane",
      "nothing wrong",
    ]) {
      press("Tab");
      await shows(shown);
    }
    press("BTab");
    await shows("[Rack]");
    // Nothing flickers, since neither the window nor a row is ever erased before it is written.
    const written = readFileSync(join(folder, "written"), "utf8");
    expect(["Backplane Fail", "\x1b[2J", "\x1b[2K"].map((text) => written.includes(text))).toEqual([
      true,
      false,
      false,
    ]);
    press("C-c");
    expect(await ending()).toEqual({ status: 0, isRestored: true });
  });

  test("a burst of keys pauses time and edits a word, with no colour and with CI set", async () => {
    const { press, shows, styledText } = await opened([], {
      env: { NO_COLOR: "1", FORCE_COLOR: "1", CI: "true" },
    });
    press("C-p", "F4", "gN13:5", "Enter", "4321", "Enter", "Down", "Up");
    await shows(/PAUSED[^]*>4321[^]*N13:5 = 4321/);
    expect(styledText()).not.toMatch(COLOUR);
  });

  test("a resize fills the new window, however small it was before", async () => {
    const { resize, shows } = await opened();
    resize(160, 50);
    await shows(/^ RUN.*\n(.*\n){47}.{140,}Ctrl\+C Quit/);
    await shows(/Level transmitter.*\n.*holding:700/);
    resize(30, 6);
    await shows("This window is too small");
    resize(80, 24);
    await shows(/^ RUN.*\n.*\n ● PLC-5 .*\n(.*\n){19}.*Ctrl\+C Quit\n\n$/);
  });

  test("a click opens a tab, a pasted rung deletes none, F10 frees the mouse, and F12 starts the lesson", async () => {
    const { press, paste, shows, text, reportsMouse } = await opened();
    const column = text().split("\n")[1].indexOf("Ladder") + 1;
    press("-l", `\x1b[<0;${column};2M`);
    await shows("[Ladder]");
    paste("xic b3/0 ote b3/1\n");
    await shows(/FIRST SCAN[^]*Insert the 1 rung that you pasted/);
    expect(reportsMouse()).toBe(true);
    press("Enter", "F10");
    await shows("Select text with the mouse");
    expect(reportsMouse()).toBe(false);
    press("x", "F12");
    await shows(/Job +Field[^]*Press \? for the main menu/);
  });

  test.each([
    [80, 24],
    [120, 30],
    [160, 50],
  ])("seeded keys, clicks, pastes and resizes leave the screen whole at %ix%i", async (columns, rows) => {
    const { press, paste, resize, shows, text, signal, ending } = await opened([], { columns, rows });
    // Ctrl+C, F12 and the menu are left out, since they can leave. So are the keys that write files.
    const named = "Tab BTab Up Down Left Right NPage End Enter BSpace F2 F3 F4 F5 F6 F7 F8 F9 C-n C-a C-z";
    const keys = fc.array(fc.constantFrom(...named.split(" "), ..."/?gulrtfszxec19"), { minLength: 6 });
    const between = (min, max) => fc.integer({ min, max });
    const mouse = fc.tuple(fc.constantFrom(0, 0, 64, 65), between(1, columns - 30), between(2, rows - 2));
    const step = fc.oneof(
      { weight: 4, arbitrary: keys.map((some) => () => press(...some)) },
      { weight: 2, arbitrary: mouse.map((report) => () => press("-l", `\x1b[<${report.join(";")}M`)) },
      fc.constantFrom("XIC B3/0 OTE B3/9", "1 2 3", "x\nx\n", "水泵\t\x03").map((some) => () => paste(some)),
      fc.tuple(between(20, 170), between(5, 55)).map((size) => () => resize(...size)),
    );
    for (const act of fc.sample(step, { seed: columns, numRuns: 60 })) act();
    resize(columns, rows);
    // The prompt's text shows that every key before it has been dealt with.
    press("Escape", "Escape", "F5", "f", "the end");
    await shows(
      new RegExp(`^ [A-Z]{3,5} .*\\n.*\\[Traffic\\].*\\n(.*\\n){${rows - 4}}.*Ctrl\\+C Quit\\n\\n$`),
    );
    await shows(/│ > the end█ +│\n/);
    expect(text().match(/Ctrl\+C Quit/g)).toHaveLength(1);
    signal("SIGTERM");
    expect(await ending()).toEqual({ status: 0, isRestored: true });
  });

  test("How finds its steps in another thread, and they play", async () => {
    const files = { "a.PC5": exportOf("XIC I:001/0 XIC I:001/1 OTE N7:0/0") };
    const { press, shows } = await opened(["a.PC5"], { files });
    press("F3", "Right", "Right", "h", "Enter");
    await shows("N7:0/0=1 is reached from power-up");
    press("p", "Down", "Enter");
    await shows("Played the steps, and N7:0/0 is 1");
  });

  test("SIGTERM restores the terminal, and finishes the trace", async () => {
    const { signal, ending, folder } = await opened(["--trace", "t.html"]);
    signal("SIGTERM");
    expect(await ending()).toEqual({ status: 0, isRestored: true });
    expect(readFileSync(join(folder, "t.html"), "utf8")).toMatch(/class="recording">.*BT20:0/);
  });

  test("closing the window finishes the trace too", async () => {
    const { hangUp, folder } = await opened(["--trace", "t.html"]);
    hangUp();
    await vi.waitFor(
      () => expect(readFileSync(join(folder, "t.html"), "utf8")).toMatch(/class="recording">.*BT20:0/),
      PATIENTLY,
    );
  });

  test("a crash restores the terminal, and its message can be read", async () => {
    const files = { "crash.cjs": 'process.on("SIGUSR2", () => { throw new Error("A planted crash"); });' };
    const { signal, ending, shows } = await opened([], { files, nodeArgs: ["-r", "./crash.cjs"], rows: 40 });
    signal("SIGUSR2");
    expect(await ending()).toEqual({ status: 3, isRestored: true });
    await shows("A planted crash");
  });

  test("an edit on disk is loaded, and a broken one leaves the old program running", async () => {
    const { press, shows, folder } = await opened(["a.PC5"], { files: { "a.PC5": exportOf("MOV 5 N7:0") } });
    press("F3");
    await shows("N7:0 = 5");
    writeFileSync(join(folder, "a.PC5"), exportOf("MOVE 66 N7:0"));
    await shows(/Not reloaded.*a\.PC5:4[^]*N7:0 = 5/);
    writeFileSync(join(folder, "a.PC5"), exportOf("MOV 777 N7:0"));
    await shows("N7:0 = 777");
  });

  test("a linked rack says where it listens, keeps real time, and leaves cleanly", async () => {
    const { press, shows, ending } = await opened(["--port2", "tcp:0"]);
    await shows(/● OK ○.* linked/);
    press("F7");
    await shows(/port2: .*127\.0\.0\.1:\d+/);
    press("C-c");
    expect(await ending()).toEqual({ status: 0, isRestored: true });
  });

  test.each([
    [["missing.PC5"], 2, "Cannot read missing.PC5"],
    [["--port1", "no-such-device"], 2, "no-such-device"],
    [["--for", "4s", "--print", "module.state"], 0, "module.state = running"],
  ])("%j opens no screen, and ends with %i", async (args, status, shown) => {
    const { ending, shows } = inTerminal(args);
    expect(await ending()).toEqual({ status, isRestored: true });
    await shows(shown);
  });
});
