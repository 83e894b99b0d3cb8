import { formatProblem, type Rack } from "@mvi71/rack";
import {
  describeCommand,
  describeDeviceRegisters,
  describeErrorCode,
  describeFaultPlace,
  inBrackets,
} from "@mvi71/rack/inspect";
import { CommandLists } from "@mvi71/rack/operate";
import { describeGroupPlace, groupFindings, summarizeRemarks } from "@mvi71/rack/review/check";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import {
  type Action,
  heading,
  type Key,
  labelled,
  type Line,
  Page,
  Panel,
  SCROLL_HINT,
  ScrollingText,
  span,
  type Span,
  wrap,
} from "../../widgets/index.js";
import type { Pane } from "../pane.js";

const MOST_LISTED = 200;
const WIDEST_TEXT = 116;

/** A major fault is among the alarms. */
function outOfRun({ processor: { mode } }: Rack): string[] {
  if (mode === "run" || mode === "faulted") return [];
  if (mode === "off") return ["The rack has no power."];
  return [
    `The processor is in ${mode === "test" ? "Test" : "Program"}, so no data passes to or from a module.`,
  ];
}

function pendingReboots({ rack, health }: Session): string[] {
  return (health.inspection?.addresses ?? []).flatMap((addresses, module) =>
    new CommandLists(rack, module, addresses).needsReboot
      ? `The configuration or commands in the data table have changed. ${rack.modules[module]!.name} runs with the old ones until it reboots.`
      : [],
  );
}

function failingCommands({ modules }: Rack): string[] {
  return modules
    .flatMap(({ ports }) => ports.filter(({ device }) => device.state === "running"))
    .flatMap((port) =>
      port.device.commands.flatMap((command, index) => {
        const { name, device } = port;
        const error = device.commandError(index);
        if (error === 0) return [];
        return `${name} command ${index} has error ${error}: ${describeErrorCode(error)} (${describeCommand(command)})${inBrackets(describeDeviceRegisters(port, command))}.`;
      }),
    );
}

/** All that is known to be wrong: now, in the files, and by the rules of `mvi71 check`. */
export class ProblemsPane implements Pane {
  readonly id = "problems";
  readonly title = "Problems";
  readonly key = "f7";
  readonly hints = [SCROLL_HINT];
  readonly wheelSteps = 3;
  private readonly page = new ScrollingText();

  constructor(private readonly session: Session) {}

  badge(): string {
    const count = this.present().length + this.newRemarks().length + this.findings().length;
    return count > 0 ? `(${count})` : "";
  }

  actions(): Action[] {
    return [];
  }

  press(key: Key): void {
    this.page.press(key);
  }

  view(): ReactElement {
    return (
      <Panel title="Problems" tone="accent">
        <Page scroll={this.page} lines={(columns) => this.lines(columns)} />
      </Panel>
    );
  }

  private lines(columns: number): Line[] {
    const { health, notices } = this.session;
    const report = health.inspection?.report;
    const itemLines = ({ text, tone }: Span): Line[] =>
      labelled(
        [span(tone === "dim" ? "   " : " ! ", tone)],
        wrap(text, Math.min(columns - 4, WIDEST_TEXT), tone),
      );
    const section = (title: string, items: readonly Span[], ifNone: string): Line[] => {
      const listed = items.slice(0, MOST_LISTED);
      if (items.length > MOST_LISTED) listed.push(span(`And ${items.length - MOST_LISTED} more.`, "dim"));
      if (items.length === 0) listed.push(span(ifNone, "dim"));
      return [heading(title, columns), ...listed.flatMap(itemLines), []];
    };
    const progress = report
      ? []
      : [health.inspectionError ? `The check did not finish: ${health.inspectionError}` : "Checking..."];
    const notes = [...progress, ...(report?.unchecked ?? [])].map((text) => span(text, "dim"));
    const newRemarks = this.newRemarks();
    const remarks = summarizeRemarks(report?.remarks ?? []).map((text) => span(text, "dim"));
    return [
      ...section(
        "Now",
        this.present(),
        "The processor runs, no module is stuck, and no command has an error.",
      ),
      ...(newRemarks.length > 0 ? section("Brought in by the edits", newRemarks, "") : []),
      ...section(
        health.isEdited ? "In the program, with your edits" : "In the files, as they were loaded",
        [...this.findings(), ...notes],
        "The check found nothing wrong.",
      ),
      ...(remarks.length > 0 ? section("Remarks on the ladder", remarks, "") : []),
      ...(notices.kept.length > 0 ? section("News, the latest first", notices.kept.toReversed(), "") : []),
    ];
  }

  private present(): Span[] {
    const { health, rack } = this.session;
    const minorFaults = rack.processor.minorFaults.map(
      (fault) => `Minor fault ${fault.address}${describeFaultPlace(fault)}: ${fault.cause}`,
    );
    const warnings = [
      ...outOfRun(rack),
      ...pendingReboots(this.session),
      ...failingCommands(rack),
      ...minorFaults,
    ];
    return [
      ...health.alarms().map((text) => span(text, "bad")),
      ...warnings.map((text) => span(text, "warning")),
    ];
  }

  /** The check's findings include the warnings of the load, which stand in until it is done. */
  private findings(): Span[] {
    const { health, rack } = this.session;
    const findings = health.inspection?.report?.findings;
    if (!findings)
      return rack.plan.warnings.map((warning) => span(`warning: ${formatProblem(warning)}`, "warning"));
    return groupFindings(findings).map((group) => ({
      text: [`${describeGroupPlace(group, rack.modules.length)}:`, group.message, ...group.others].join(" "),
      tone: group.severity === "error" ? "bad" : "warning",
    }));
  }

  private newRemarks(): Span[] {
    const remarks = this.session.health.inspection?.newRemarks ?? [];
    return remarks.map(({ where, message }) => span(`${where}: ${message}`, "warning"));
  }
}
