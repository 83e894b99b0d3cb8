import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { type Audit, auditRack, findingScenarios } from "@mvi71/rack/review/audit";
import { runScenario } from "@mvi71/rack/scenario";
import { expect } from "vitest";
import { readScenarios } from "../../../packages/rack/src/scenario/read-scenarios.js";

export function audit(target: string): Promise<Audit> {
  return auditRack(new RackLoader().load(target));
}

/** Such as "stale-unnoticed silent 5". */
export function verdicts({ report }: Audit): string[] {
  return report.findings.map(({ code, fault, slot, rack, slave }) =>
    [code, fault, slot, rack, slave].filter(Boolean).join(" "),
  );
}

/** Writes each finding's scenario beside the target, and checks that it ends as the finding says. */
export function replayFindings(found: Audit, target: string): void {
  const folder = dirname(target);
  const loader = new RackLoader();
  findingScenarios(found, { plan: loader.load(target), target }, folder).forEach(({ file, text }) => {
    writeFileSync(join(folder, file), text);
    const [scenario] = readScenarios(join(folder, file), loader);
    const { expected } = found.report.findings.find((one) => one.scenario?.file === file)!.scenario!;
    const isSwept = scenario!.steps.some(({ sweepMs }) => sweepMs !== undefined);
    const { status, failure } = runScenario(scenario!, {
      strict: expected === "passes",
      onlyCase: isSwept ? 1 : undefined,
    });
    expect(status, `${text}\n${failure?.message}`).toBe(expected === "passes" ? "passed" : "failed");
  });
}

export function codesOf({ report }: Audit): string[] {
  return [...new Set(report.findings.map(({ code }) => code))];
}
