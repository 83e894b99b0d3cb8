import type { Attempt, ExamTurn } from "@mvi71/rack/drills";
import { onTestFinished } from "vitest";
import { DrillScreen } from "../../../packages/tui/src/drills/drill-screen.js";
import { driveScreen } from "../../../packages/tui/src/testing/drive-screen.js";

/** A drill's screen, with the moves that a trainee makes again and again. */
export function playAttempt(attempt: Attempt, exam?: ExamTurn, size?: { columns: number; rows: number }) {
  const drillScreen = new DrillScreen(attempt, true, exam);
  const driver = driveScreen(drillScreen.options, size);
  onTestFinished(() => driver.session.close());
  /** Opens the work on an item of the Field pane, and picks a choice from each menu by typing part of it. */
  const work = (item: string, ...choices: string[]) => {
    driver.session.showPane("field");
    driver.press("home");
    for (let moves = 0; moves < 20 && !driver.text().includes(`> ${item}`); moves++) driver.press("down");
    driver.press("enter");
    for (const choice of choices) driver.type(`${choice}\r`);
  };
  const debug = (keys: string) => {
    driver.session.showPane("debug");
    for (const key of keys) {
      driver.type(key);
      driver.wait(300);
    }
  };
  const connect = () => {
    const { state, adapter } = attempt.laptop!;
    work("Your laptop", "cable", "Black");
    if (state.rslinx === "browsing") for (const choice of ["RSWho", "DF1"]) work("Your laptop", choice);
    work("Your laptop", "COM port", `COM${adapter}`);
    work("Your laptop", "baud", "57600");
    work("Your laptop", "handshake", "none");
  };
  const test = () => driver.press("ctrl+x", "down", "enter");
  return { ...driver, attempt, drillScreen, work, debug, connect, test };
}
