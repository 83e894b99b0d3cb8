import { describeEvent } from "@mvi71/rack/inspect";
import type { Session } from "../session/session.js";
import type { Action } from "../widgets/index.js";

function askForPointToAwait(session: Session, initial?: string): void {
  session.askForPoint({
    title: "Run until this point changes",
    help: "An address, a symbol or any other point: N15:0, B3/17, db:240, port1.state, led.OK",
    initial,
    submit(point) {
      session.refuseIfHidden(point);
      session.time.runUntilChange(point);
    },
  });
}

/** They are all Ctrl keys, because the debug port takes the ordinary ones. */
export function timeActions(session: Session, pointInView: () => string | undefined): Action[] {
  const { time } = session;
  const actions: Action[] = [
    time.isPaused
      ? { key: "ctrl+p", label: "Run", help: "Let time run", inFooter: true, run: () => time.resume() }
      : { key: "ctrl+p", label: "Pause", help: "Pause time", inFooter: true, run: () => time.pause() },
    { key: "ctrl+n", label: "Scan", help: "Run one scan, and pause", run: () => time.stepScan() },
    {
      key: "ctrl+t",
      label: "Transfer",
      help: "Run to the end of one block transfer, and pause",
      run: () =>
        time.stepTransfer((event) =>
          session.shows("traffic") ? describeEvent(event) : `${event.instruction} ${event.control} ended`,
        ),
    },
    { key: "ctrl+d", label: "Slower", help: "Slow time down", run: () => time.changeSpeed(-1) },
    { key: "ctrl+f", label: "Faster", help: "Speed time up", run: () => time.changeSpeed(1) },
    {
      key: "ctrl+u",
      label: "Until",
      help: "Run until a point changes",
      run: () => askForPointToAwait(session, pointInView()),
    },
  ];
  if (!time.isLocked) return actions;
  const refuse = (): void =>
    session.notices.post("A rack with a link keeps real time, as the devices on the link do.", "warning");
  return actions.map(({ key }) => ({ key, label: "", run: refuse }));
}

export function moduleActions(session: Session): Action[] {
  if (session.rack.modules.length < 2) return [];
  return [
    {
      key: "ctrl+o",
      label: "Module",
      help: "Show the next module",
      inFooter: true,
      run: () => session.nextModule(),
    },
  ];
}
