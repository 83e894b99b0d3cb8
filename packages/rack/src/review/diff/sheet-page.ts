import { type Html, html, reportPage, table } from "../page/index.js";
import { changeSheet, describeTotals } from "./change-sheet.js";
import { toneOfVerdict } from "./describe-verdict.js";
import type { DiffReport, Sketch } from "./diff-report.js";
import { drawLadder } from "./ladder-drawing.js";
import type { SheetPart } from "./sheet-parts.js";

const BLANK = html`<dd class="blank"></dd>`;
const TICK = html`<span class="tick"></span>`;

/** The change sheet, to print and take to the plant. */
export function sheetPage(report: DiffReport): string {
  const [verdict, ...sections] = changeSheet(report);
  const steps = sections.filter(({ role }) => role === "step");
  const body = sections.map(
    (section) =>
      html`<h2>${section.role === "step" && `${steps.indexOf(section) + 1}. `}${section.title}</h2>
        ${section.parts.map(drawPart)}`,
  );
  const summary = html`<div
    class="card ${report.findings.new[0]?.severity ?? (report.remarks.new.length > 0 && "warning")}"
  >
    <h3>${describeTotals(report)}</h3>
    <dl>
      <dt>Processor</dt>
      ${report.processor ? html`<dd>${report.processor}</dd>` : BLANK}
      <dt>From</dt>
      <dd>${report.old}</dd>
      <dt>To</dt>
      <dd>${report.new}</dd>
      ${
        steps.length > 0 &&
        html`<dt>Before you start</dt>
          <dd>Upload and save a copy. If a rung or a word at the plant is not as "Old" here, stop.</dd>`
      }
    </dl>
  </div>`;
  const lead = html`<div class="card ${toneOfVerdict(report)}">
    <h3>${verdict!.title}</h3>
    ${verdict!.parts.map((part) => part.kind === "text" && html`<p>${part.text}</p>`)}
  </div>`;
  const signatures = html`<div class="card">
    <dl class="signed">
      <dt>Reason</dt>
      <dd class="blank wide"></dd>
      <dt></dt>
      <dd class="blank wide"></dd>
      ${["Approved by", "Done by"].map(
        (role) =>
          html`<dt>${role}</dt>
            ${BLANK}
            <dt>Date</dt>
            ${BLANK}`,
      )}
    </dl>
  </div>`;
  return reportPage(
    report.processor ? `Change sheet: ${report.processor}` : "Change sheet",
    html`${lead}${summary}${steps.length > 0 && signatures}${body}`,
  );
}

function drawPart(part: SheetPart): Html {
  if (part.kind === "text")
    return part.tone ? html`<p class="card ${part.tone}">${part.text}</p>` : html`<p>${part.text}</p>`;
  if (part.kind === "table") {
    const { headings, rows, isTicked } = part;
    return isTicked
      ? html`<div class="ticked">
          ${table(
            ["Done", ...headings],
            rows.map((row) => [TICK, ...row]),
          )}
        </div>`
      : table(headings, rows);
  }
  const { from, to, ladder, comment } = part.rung;
  return html`<div class="card">
    <h3>${TICK} ${part.heading}</h3>
    ${part.note && html`<p class="faint">${part.note}</p>`} ${comment && html`<p>Comment: ${comment}</p>`}
    ${side("Old", from, ladder.from)} ${side("New", to, ladder.to)}
  </div>`;
}

function side(name: string, text: string | null, sketch: Sketch | undefined): Html | undefined {
  if (text === null) return undefined;
  return html`<p><strong>${name}</strong></p>
    ${sketch && drawLadder(sketch)}
    <pre class="paste">${text}</pre>`;
}
