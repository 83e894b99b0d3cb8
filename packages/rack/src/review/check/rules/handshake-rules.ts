import { DEFAULT_TIMEOUT_MS } from "@mvi71/module";
import { type Direction, rungAimedAt } from "../../../analysis/diagnosis/aimed-transfers.js";
import { explainNoStart } from "../../../analysis/diagnosis/explain-no-start.js";
import { explainStalledTransfer } from "../../../analysis/diagnosis/explain-stalled-transfer.js";
import { traceStalledTransfer } from "../../../analysis/diagnosis/stalled-transfer.js";
import { handshakeCause, obstacleTo, rebootCause } from "../../../analysis/diagnosis/no-start.js";
import type { ModuleRehearsal } from "../../../analysis/study/rehearse.js";
import type { Study } from "../../../analysis/study/study.js";
import type { Rack } from "../../../hardware/rack/rack.js";
import type { RackModule } from "../../../hardware/rack/rack-module.js";
import { atAddress, atRung, atSlot, finding, type FindingPlace } from "../../../inspect/finding.js";
import type { Finding } from "../finding.js";

/** An outage must outlast the 4 s after which a transfer ends in ER. */
const OUTAGE_MS = 5000;
const RECOVERY_MS = 30_000;

const NO_START_CODES = {
  "no-transfer": "no-transfer",
  "transfer-never-runs": "transfer-never-runs",
  configuring: "block-never-filled",
  "block-never-sent": "block-never-filled",
} as const;

/** The rung of a module's BTR or BTW, or else its slot. */
function transferPlace({ plan }: Rack, module: RackModule, direction: Direction): FindingPlace {
  const slot = module.plan.slot!;
  return rungAimedAt(plan.program, slot, direction) ?? atSlot(slot);
}

function explainStall(rack: Rack, module: RackModule): ReturnType<typeof explainStalledTransfer> {
  return explainStalledTransfer(rack.plan.program, traceStalledTransfer(rack, module.plan.slot));
}

export function faultFindings(
  { processor: { fault }, timeMs }: Rack,
  occasion = `${Math.ceil(timeMs / 1000)} s of power-up`,
): Finding[] {
  if (!fault) return [];
  const { programFile, rung = 0, code, cause } = fault;
  return [
    finding(
      "error",
      "processor-fault",
      programFile === undefined ? atAddress("S:11") : atRung({ programFile, number: rung }),
      {
        problem: `The processor faults within ${occasion}, with code ${code}. ${cause}`,
        consequence: "The scan and all transfers stop.",
        fix: 'Correct the rung. If it depends on a value from the plant, give that value under "data" in a rack file.',
      },
    ),
  ];
}

/** Whether the transfers start the module, and keep going. */
export function* handshakeFindings(rack: Rack, seen: ModuleRehearsal): Iterable<Finding> {
  const { module, started, handshake, worstFailures } = seen;
  const { device, plan } = module;
  const where = transferPlace(rack, module, "write");
  const reboots = rebootCause(handshake);
  if (reboots) {
    const place = plan.sideConnect === undefined ? where : atAddress(`N${plan.sideConnect}:80`);
    yield finding("error", "module-reboots", place, explainNoStart(reboots).explanation);
  } else if (plan.sideConnect !== undefined) {
    return;
  } else if (!started) {
    if (!device.configuration?.problems.length) yield noStart(rack, seen);
  } else if (worstFailures > 0) {
    const { failCount } = started.configuration.backplane;
    const stops = failCount > 0 && worstFailures >= failCount;
    const hasStopped = device.failures * (plan.transferTimeoutMs ?? DEFAULT_TIMEOUT_MS) > 2 * OUTAGE_MS;
    const stall = hasStopped ? explainStall(rack, module) : undefined;
    yield finding(
      stops || hasStopped ? "error" : "warning",
      hasStopped ? "transfers-stop" : "transfers-slow",
      where,
      {
        problem: hasStopped
          ? `The transfers stop after the module has started.${stall ? ` ${stall.cause}` : ""}`
          : `The ladder leaves the module waiting for a BTR and a BTW: it counted backplane failures, up to ${worstFailures} in a row.`,
        consequence: `Data goes stale${stops ? `, and both ports stop at ${failCount} failures` : ""}.`,
        fix:
          stall?.fix ??
          "Answer every BTR with a BTW whatever its block ID, and start the next BTR as soon as that ends.",
      },
    );
  }
}

function noStart(rack: Rack, { module, handshake }: ModuleRehearsal): Finding {
  const cause = handshakeCause(rack, module, handshake);
  const { explanation } = explainNoStart(obstacleTo(rack, module) ?? cause);
  const severity = rack.plan.program.blockTransfers.length > 0 ? "error" : "warning";
  return finding(severity, NO_START_CODES[cause.kind], cause.place, explanation);
}

/** The module runs on block transfers, and they are getting through. */
export function isHealthy({ device, plan }: RackModule): boolean {
  return plan.sideConnect === undefined && device.state === "running" && device.failures === 0;
}

/** Makes a BTR and then a BTW end in ER, and sees whether the ladder carries on. */
export function* recoveryFindings(study: Study): Iterable<Finding> {
  if (study.rack.processor.fault || !study.rack.modules.some(isHealthy)) return;
  const rack = study.resume();
  let left = rack.modules.filter(isHealthy);
  for (const [kind, direction] of [
    ["btr", "read"],
    ["btw", "write"],
  ] as const) {
    if (left.length === 0) return;
    const mnemonic = kind.toUpperCase();
    for (const module of left) rack.faults.start({ kind, module: module.name, forMs: OUTAGE_MS });
    rack.runFor(OUTAGE_MS);
    rack.runUntil(() => left.every(isHealthy), RECOVERY_MS);
    if (rack.processor.fault)
      return yield* faultFindings(rack, `${RECOVERY_MS / 1000} s of a failed ${mnemonic}`);
    for (const module of left.filter((one) => !isHealthy(one))) {
      const stall = explainStall(rack, module);
      const found = finding("warning", "no-recovery", transferPlace(rack, module, direction), {
        problem: `After this ${mnemonic} ends in ER, the transfers do not start again within ${RECOVERY_MS / 1000} s.${stall ? ` ${stall.cause}` : ""}`,
        consequence: "One backplane failure, or a reset of the module, stops the data for good.",
        fix: stall?.fix ?? "Start the next transfer when EN is off, or on ER as well as on DN.",
      });
      yield { ...found, module: module.name };
    }
    left = left.filter(isHealthy);
  }
}
