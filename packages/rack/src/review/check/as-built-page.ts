import { counted } from "@mvi71/module";
import { groupedBy } from "../../base/grouped.js";
import { inWords } from "../../base/lists.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { describeOtherSlots } from "../../inspect/other-slots.js";
import { type Html, html, reportPage, table, whole } from "../page/index.js";
import type { CheckReport } from "./check-rack.js";
import type { DescriptionSection, ModuleDescription } from "./describe-module.js";
import { countFindings, describeGroupPlace, type FindingGroup, groupFindings } from "./group-findings.js";
import { drawRegisters } from "./register-tables.js";
import type { RegisterRow } from "./registers.js";

const MOST_PLACES = 12;

/** The document that stays with the panel: the settings, the poll list, which register is which address, and the findings. */
export function asBuiltPage(plan: RackPlan, report: CheckReport, registers: readonly RegisterRow[]): string {
  const { modules, findings, remarks, otherSlots, unchecked } = report;
  const { name, header } = plan.program;
  const groups = groupFindings(findings);
  const summary = html`<div class="card ${findings[0]?.severity ?? "good"}">
    <dl>
      ${
        name &&
        html`<dt>Processor</dt>
          <dd>${name}${header && ` (${header})`}</dd>`
      }
      <dt>Made from</dt>
      <dd>${plan.title}</dd>
      <dt>The check found</dt>
      <dd>
        ${findings.length > 0 ? html`<a href="#findings">${countFindings(findings)}</a>` : "No error and no warning"}${remarks.length > 0 && `, and has ${counted(remarks.length, "remark")} on the ladder`}.
      </dd>
    </dl>
    ${unchecked.map((line) => html`<p>${line}</p>`)}
  </div>`;
  const body = html`${summary}
    ${modules
      .filter(({ sections }) => sections.length > 0)
      .map((module) =>
        drawModule(
          module,
          registers.filter((row) => row.module === module.name),
        ),
      )}
    ${groups.length > 0 && html`<h2 id="findings">Findings</h2>`}
    ${groups.map((group) => drawGroup(group, modules.length))}
    ${
      remarks.length > 0 &&
      html`<h2>Remarks on the ladder</h2>
        <p>An old program may do these on purpose.</p>
        ${table(
          ["Where", "Remark"],
          remarks.map(({ where, message }) => [whole(where), message]),
        )}`
    }
    <h2>Limits</h2>
    ${otherSlots.length > 0 && describeOtherSlots(otherSlots).map((line) => html`<p>${line}</p>`)}
    <p>
      This page shows what a simulated run of the program did, from its saved data. An event command that the
      ladder did not send in that run is not listed. The simulator has not been compared with hardware.
    </p>`;
  return reportPage(`As built: ${name || plan.title}`, body);
}

function drawModule({ name, place, sections }: ModuleDescription, rows: readonly RegisterRow[]): Html {
  const devices = groupedBy(rows, ({ port, slave }) => `${port} ${slave}`);
  return html`<h2>Module ${name} (${place})</h2>
    ${sections.map(drawSection)}
    ${
      rows.length > 0 &&
      html`<h2>Registers of module ${name}</h2>
        <p>
          A register has the number that a datasheet gives it, so 40001 is holding address 0 on the wire. A
          rung is given as file:rung.
        </p>`
    }
    ${[...devices.values()].map(drawRegisters)}`;
}

function drawSection({ title, rows }: DescriptionSection): Html {
  const isPollList = rows.some(({ device }) => device !== undefined);
  const drawn = isPollList
    ? table(
        ["No.", "Kept at", "Device and registers", "Command"],
        rows.map(({ label, where, device, text }) => [label, whole(where), device, text]),
      )
    : html`<div class="settings">
        ${table(
          ["Where", "Setting", "Value"],
          rows.map(({ where, label, text }) => [whole(where), label, text]),
        )}
      </div>`;
  return html`<h3 class="part">${title}</h3>
    ${rows.length > 0 && drawn}`;
}

function drawGroup(group: FindingGroup, moduleCount: number): Html {
  const { severity, code, message, findings } = group;
  const explained = findings.filter((one) => one.message !== message);
  // What one cause explains is named, and a slip that is repeated needs a remedy in each place.
  const rest = findings[0]!.cause
    ? html`<p class="faint">
        It explains ${counted(findings.length, "finding")}, at
        ${inWords(
          findings.map(({ where }) => where),
          MOST_PLACES,
        )}.
      </p>`
    : table(
        ["Also at", "Finding"],
        explained.map((one) => [whole(one.where), one.message]),
      );
  return html`<div class="card ${severity}">
    <h3><strong>${describeGroupPlace(group, moduleCount)}</strong> <span class="faint">[${code}]</span></h3>
    <p>${message}</p>
    ${explained.length > 0 && rest}
  </div>`;
}
