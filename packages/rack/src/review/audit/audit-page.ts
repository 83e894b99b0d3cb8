import { basename } from "node:path";
import { counted } from "@mvi71/module";
import { andMore, inWords, listOf } from "../../base/lists.js";
import { capitalized } from "../../inspect/finding.js";
import { type Html, html, reportPage, table } from "../page/index.js";
import type { AuditFinding, AuditReport, FailureReport, Mend } from "./audit-report.js";
import {
  CAUTIONS,
  describeTotals,
  failureDetails,
  failureTable,
  hasModule,
  type FindingGroup,
  groupFindings,
  mendLines,
  spreadOf,
} from "./describe-audit.js";
import { roughly } from "./names.js";

const MOST_RUNGS = 6;

const HEADLINES: Readonly<Record<AuditFinding["code"], string>> = {
  "no-start": "The module does not start",
  "no-recovery": "Communication does not come back by itself",
  "faults-processor": "The processor stops",
  "stale-unnoticed": "A frozen reading goes unnoticed",
  "requirement-broken": "A requirement can be broken",
  "requirement-untested": "A requirement could not be tested",
  "stale-holds-output": "A frozen reading keeps an output on",
  "write-lost": "A command never reaches its device",
  "stale-resumed": "An alarm clears while the failure lasts",
  "noticed-late": "A frozen reading is noticed late",
  "stale-served": "Devices go on getting old data",
  "zeros-read": "A reading drops to zero on a restart",
  "zeros-written": "A device is sent a zero on a restart",
  race: "Data depends on when a transfer ends",
};

export function auditPage(report: AuditReport): string {
  const { title, findings, failures, unjudged } = report;
  const groups = groupFindings(findings);
  const body = [
    summary(report),
    report.requirements.length > 0 &&
      html`<h2>Requirements</h2>
        ${requirementTable(report)}`,
    groups.length > 0 &&
      html`<h2>Findings</h2>
        ${groups.map(findingCard)}`,
    failures.length > 0 &&
      html`<h2>What each failure does</h2>
        ${verdictTable(report)}`,
    unjudged.length > 0 &&
      html`<h2>Not judged</h2>
        <ul>
          ${unjudged.map((text) => html`<li>${text}</li>`)}
        </ul>`,
    failures.length > 0 &&
      html`<h2>Each failure in full</h2>
        <p class="faint">A rung is given as file:rung.</p>
        ${failures.map((failure, index) => failureCard(failure, index, hasModule(report)))}`,
    method(report),
  ];
  return reportPage(`Failure audit of ${basename(title)}`, html`${body}`);
}

function summary(report: AuditReport): Html {
  const { findings, failures } = report;
  const partly = failures.filter(({ unjudged }) => unjudged.length > 0).length;
  const lines = [...new Set(findings.map(({ code }) => code))].map((code) => {
    const own = findings.filter((one) => one.code === code);
    const causes = listOf(own.flatMap(({ failure }) => failure ?? []));
    return html`<li>
      <strong class="${own[0]!.severity}">${HEADLINES[code]}.</strong> ${causes && `${causes}.`}
    </li>`;
  });
  const unfound = failures.filter(({ title }) => !findings.some(({ failure }) => failure === title));
  const cautions = CAUTIONS.flatMap(({ headline, applies }) => {
    const titles = unfound.filter(applies).map(({ title }) => title);
    return titles.length > 0 ? html`<li>${headline}: ${listOf(titles)}.</li>` : [];
  });
  return html`<div class="card ${findings[0]?.severity ?? (partly + cautions.length > 0 ? "" : "good")}">
    <h3>${describeTotals(report)}</h3>
    <ul>
      ${lines} ${cautions}
      ${partly > 0 && html`<li>Not fully judged: ${partly} of the ${failures.length} failures.</li>`}
    </ul>
    <p class="faint">
      These are results from a simulator, which has not been compared with hardware. Test any change on the
      plant.
    </p>
  </div>`;
}

function requirementTable({ requirements }: AuditReport): Html {
  const tones = { proved: "good", held: "good", broken: "error", untested: "warning" };
  const rows = requirements.map(({ name, result, basis }) => [
    name,
    html`<strong class="${tones[result]}">${capitalized(result)}</strong>`,
    basis,
  ]);
  return table(["Requirement", "Result", "Why"], rows);
}

function verdictTable(report: AuditReport): Html {
  const { failures, findings } = report;
  const [headings, ...cellRows] = failureTable(report);
  const rows = failures.map((failure, index) => {
    const [name, ...cells] = cellRows[index]!;
    const worst = findings.find((one) => one.failure === failure.title)?.severity;
    const caution = CAUTIONS.find(({ applies }) => applies(failure));
    const [tone, word] = worst
      ? [worst, capitalized(worst)]
      : failure.unjudged.length > 0
        ? ["faint", "Not fully judged"]
        : caution
          ? ["faint", `None, ${caution.cell}`]
          : ["good", "None"];
    const verdict = html`<strong class="${tone}">${word}</strong>`;
    return [html`<a href="#failure-${index}">${name}</a>`, ...cells, verdict];
  });
  const isMarked = failures.some(({ dependsOn }) => dependsOn.length > 0);
  return html`${table([...headings!, "Finding"], rows)}
    <p class="faint">
      "Left on" lists the outputs that a stale value holds on, and the devices left with a command. "+2" means
      two more, which are named further on.
      ${isMarked && "A row with * depends on something that the audit had to guess."}
      ${failures.some(({ unjudged }) => unjudged.length > 0) && 'A row with ? has something under "Not judged".'}
    </p>`;
}

function definitions(rows: readonly (readonly [string, Html | string | undefined | false])[]): Html {
  return html`<dl>
    ${rows.map(
      ([heading, text]) =>
        text &&
        html`<dt>${heading}</dt>
          <dd>${text}</dd>`,
    )}
  </dl>`;
}

function findingCard(group: FindingGroup): Html {
  const { failures, elsewhere } = spreadOf(group);
  const { severity, code, where, problem, consequence, fix, caveat, rungs, way, mend } = group[0];
  const shown = rungs
    .slice(0, MOST_RUNGS)
    .map(({ file, rung, text }) => html`<pre>${file}:${rung}  ${text}</pre>`);
  const details = definitions([
    ["Failure", failures.join("; ")],
    ["State", way],
    ["What happens", problem],
    ["Why it matters", consequence],
    [
      "The same",
      elsewhere.length > 0 &&
        html`<ul>
          ${elsewhere.map((text) => html`<li>${text}</li>`)}
        </ul>`,
    ],
    ["Fix", fix],
    ["Tried edit", mend && mendParts(mend)],
    ["Certainty", caveat],
    ["Where", rungs.length > 0 ? html`${shown}${andMore(rungs, MOST_RUNGS)}` : where],
  ]);
  return html`<div class="card ${severity}">
    <h3><strong>${capitalized(severity)}:</strong> ${HEADLINES[code]} <code class="faint">${code}</code></h3>
    ${details}
  </div>`;
}

/** Each new rung has its comment above it. */
function mendParts(mend: Mend): Html {
  const lines = mendLines(mend);
  const parts = lines.map((line, index) => {
    const comment = mend.edits[index - (lines.length - mend.edits.length)]?.comment;
    return html`${comment && html`<p class="faint">${comment}</p>`}
      <pre>${line}</pre>`;
  });
  return html`${parts}`;
}

function failureCard(failure: FailureReport, index: number, hasPorts: boolean): Html {
  return html`<div class="card" id="failure-${index}">
    <h3>${failure.title}</h3>
    ${definitions(failureDetails(failure, hasPorts))}
  </div>`;
}

function method({ title, steadyState, varied, states }: AuditReport): Html | undefined {
  if (!steadyState) return undefined;
  const values = Object.entries(steadyState.values).map(([point, value]) => `${point} = ${value}`);
  const details = definitions([
    ["Program", title],
    [
      "Method",
      `Each failure was tried, short and long, on a simulated rack, ${roughly(steadyState.afterMs)} after power-up. The long one was also tried in the states in which its values decide something: ${counted(states, "state")} in all. A failure counts as noticed when a coil or a word takes a lasting state that it never takes in a healthy twin. A value counts as used when a twin that is given another one comes out differently.`,
    ],
    ["Repeated with", varied.length > 0 && `${inWords(varied, varied.length)}.`],
    ["Values set", values.length > 0 && inWords(values, 24)],
  ]);
  return html`<h2>How it was tested</h2>
    ${details}`;
}
