import { formatSlot } from "@mvi71/rack/inspect";
import type { ReactElement } from "react";
import type { Destination, Session } from "../../session/session.js";
import { type Entry, Filter, TOPICS, type TrafficLog } from "../../session/traffic-log.js";
import { type Action, type Key, List, MOVE_HINT } from "../../widgets/index.js";
import type { Pane, PaneProps } from "../pane.js";
import { Frames } from "./frames-view.js";
import { TrafficSummary } from "./summary-view.js";

/** A summary of the traffic, from which the frames and transfers can be opened. */
export class TrafficPane implements Pane {
  readonly id = "traffic";
  readonly title = "Traffic";
  readonly key = "f5";
  readonly hints = [MOVE_HINT];
  private readonly log: TrafficLog;
  private readonly summaryList = new List();
  private readonly list = new List();
  private showsFrames = false;
  /** The entries as they were when the user stopped the list to read it. */
  private held: readonly Entry[] | undefined;

  constructor(private readonly session: Session) {
    this.log = session.traffic;
    session.rack$.subscribe(() => (this.held = undefined));
    session.destinations$.subscribe((to) => to.kind === "traffic" && this.show(to));
  }

  actions(): Action[] {
    const { showsFrames: inFooter, held } = this;
    const { topic, text, tally } = this.log.filter;
    const next = TOPICS[(TOPICS.indexOf(topic) + 1) % TOPICS.length]!;
    return [
      this.showsFrames
        ? {
            key: "backspace",
            label: "Summary",
            help: "Go back to the summary",
            inFooter,
            run: () => this.showSummary(),
          }
        : { key: "enter", label: "Open the frames", inFooter: true, run: () => this.openRow() },
      held
        ? {
            key: " ",
            label: "Follow",
            help: "Follow the traffic again",
            inFooter,
            run: () => (this.held = undefined),
          }
        : {
            key: " ",
            label: "Hold",
            help: "Hold the frames while the rack runs on",
            inFooter,
            run: () => this.hold(),
          },
      {
        key: "f",
        label: "Filter",
        help: "Filter the frames by text",
        inFooter,
        run: () => this.askForFilter(),
      },
      { key: "s", label: `Show ${next}`, run: () => this.openFrames(new Filter(next, text, tally)) },
      {
        key: "c",
        label: "Clear",
        help: "Clear the frames and the counts",
        inFooter: !inFooter,
        run: () => this.clear(),
      },
    ];
  }

  press(key: Key): void {
    if (!this.showsFrames) this.summaryList.press(key, this.log.tallies.all.length + 1);
    else if (key === "escape" && !this.held) this.showSummary();
    else if (key === "escape" || key === "end") this.held = undefined;
    else if (this.held) this.list.press(key, this.held.length);
    else if (key === "up" || key === "pageup" || key === "home") {
      this.hold();
      if (key !== "up") this.press(key);
    }
  }

  view({ room }: PaneProps): ReactElement {
    const { session, list, held } = this;
    if (!this.showsFrames)
      return <TrafficSummary session={session} list={this.summaryList} tallies={this.log.tallies.all} />;
    return <Frames {...{ session, room, list, held }} onPick={(entry) => this.hold(entry)} />;
  }

  private openRow(): void {
    this.openFrames(new Filter("everything", "", this.log.tallies.all[this.summaryList.index - 1]));
  }

  private openFrames(filter: Filter): void {
    this.log.setFilter(filter);
    [this.showsFrames, this.held] = [true, undefined];
  }

  private showSummary(): void {
    this.openFrames(new Filter("everything", ""));
    this.showsFrames = false;
  }

  private show({ timeMs, port, slot }: Extract<Destination, { kind: "traffic" }>): void {
    const { rack, notices } = this.session;
    this.openFrames(new Filter("everything", ""));
    const entry = this.log.entries.findLast(({ event }) => {
      if (event.timeMs > timeMs) return false;
      if (event.kind === "frame") return rack.module(event.module).port(event.port).name === port;
      return event.kind === "transfer" && event.phase === "done" && formatSlot(event.slot) === slot;
    });
    if (entry) this.hold(entry);
    else notices.post(`The list does not reach back to ${(timeMs / 1000).toFixed(3)}s.`, "warning");
  }

  /** Stops the list, with the cursor on an entry or else on the latest. */
  private hold(entry?: Entry): void {
    [this.showsFrames, this.held] = [true, [...this.log.entries]];
    this.list.index = Math.max(0, entry ? this.held.indexOf(entry) : this.held.length - 1);
  }

  private clear(): void {
    this.log.clear();
    this.held = undefined;
  }

  private askForFilter(): void {
    const { topic, text, tally } = this.log.filter;
    this.session.ask({
      title: "Show only lines with",
      help: 'Such as "slave 5, sent" or "BTW, !block 0". Every phrase must be there, and none with a "!". Ctrl+U empties the filter.',
      initial: text,
      submit: (typed) => this.openFrames(new Filter(topic, typed, tally)),
    });
  }
}
