import type { Session } from "../../session/session.js";
import type { Action } from "../../widgets/index.js";
import { TrendDialog } from "./trend-dialog.js";

export const WATCH_KEY = "f8";

export function pin(session: Session, point: string): void {
  session.refuseIfHidden(point);
  const { name } = session.watches.pin(point);
  session.notices.post(`Watching ${name}. F9 opens its trend.`);
}

function askForPoint(session: Session): void {
  session.askForPoint({
    title: "Watch this point",
    help: "An address, a symbol or any other point: N15:0, B3/17, db:240, port1.state, led.OK",
    submit: (point) => pin(session, point),
  });
}

export function watchActions(session: Session, point: string | undefined): Action[] {
  const { watches } = session;
  const watched = point === undefined ? undefined : watches.find(point);
  const watch: Omit<Action, "key"> = watched
    ? { label: "Unwatch", help: `Take ${point} off the watch list`, run: () => watches.unpin(watched) }
    : {
        label: "Watch",
        help: `Pin ${point ?? "a point"} to the watch list`,
        run: () => (point === undefined ? askForPoint(session) : pin(session, point)),
      };
  const openTrend = (): void => {
    const shown = watched ?? watches.all.at(-1);
    if (shown) session.open(new TrendDialog(session, shown));
    else askForPoint(session);
  };
  return [
    { key: WATCH_KEY, inFooter: true, ...watch },
    { key: "f9", label: "Trend", help: "Open a watched point's trend large", run: openTrend },
  ];
}
