import type { Session } from "../session/session.js";
import { DataPane } from "./data/data-pane.js";
import { DebugPane } from "./debug/debug-pane.js";
import { LadderPane } from "./ladder/ladder-pane.js";
import type { Pane } from "./pane.js";
import { ProblemsPane } from "./problems/problems-pane.js";
import { RackPane } from "./rack/rack-pane.js";
import { TrafficPane } from "./traffic/traffic-pane.js";

export function standardPanes(session: Session, offersLesson: boolean): Pane[] {
  return [
    new DebugPane(session, offersLesson),
    new LadderPane(session),
    new DataPane(session),
    ...(session.shows("traffic") ? [new TrafficPane(session)] : []),
    new RackPane(session),
    ...(session.shows("diagnosis") ? [new ProblemsPane(session)] : []),
  ];
}
