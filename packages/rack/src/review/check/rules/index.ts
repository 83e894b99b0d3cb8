import { BlockId } from "@mvi71/module";
import type { PortSetup, Setup } from "../../../analysis/study/setup.js";
import type { ModuleStudy, Study } from "../../../analysis/study/study.js";
import type { Rack } from "../../../hardware/rack/rack.js";
import { type FindingPlace, samePlace } from "../../../inspect/finding.js";
import type { Finding } from "../finding.js";
import { blameAreas } from "./area-causes.js";
import { commandFindings } from "./command-rules.js";
import { databaseFindings } from "./database-rules.js";
import { guessFindings } from "./guess-rules.js";
import { faultFindings, handshakeFindings, recoveryFindings } from "./handshake-rules.js";
import { lateEditFindings } from "./late-edit-rules.js";
import { mapFindings } from "./map-rules.js";
import { passThroughFindings } from "./pass-through-rules.js";
import { pollFindings } from "./poll-rules.js";
import { cableFindings, invalidWords, portFindings, stopBitFindings } from "./port-rules.js";
import { rackRungFindings } from "./rack-rung-rules.js";
import { readBlockFindings } from "./read-block-rules.js";
import { referenceFindings } from "./reference-rules.js";
import { sideConnectFindings } from "./side-connect-rules.js";
import { withSpentCopies } from "./spent-copy-rules.js";
import { staleBlockFindings } from "./stale-block-rules.js";
import { transferFindings } from "./transfer-rules.js";
import { droppedRequestFindings, uncountedFindings } from "./unsent-command-rules.js";
import { wordOrderFindings } from "./word-order-rules.js";
import { configurationBlockFindings, writeBlockFindings } from "./write-block-rules.js";

/** What a rule is given for one module. */
interface Subject {
  readonly study: Study;
  readonly rack: Rack;
  readonly seen: ModuleStudy;
  /** What earlier rules have found of this module, so that one slip is not reported twice. */
  readonly found: readonly Finding[];
}

/** The codes that a rule can give, set off by spaces, under their severities. */
type Codes = Partial<Record<Finding["severity"] | "both", string>>;

export type Rule = Codes &
  (
    | { readonly of: "rack"; find(study: Study): Iterable<Finding> }
    | { readonly of: "module"; find(subject: Subject): Iterable<Finding> }
    /** These need the module to have got the configuration that the user wrote, and for `working` to have accepted it. */
    | { readonly of: "setup" | "working"; find(setup: Setup, subject: Subject): Iterable<Finding> }
  );

function isBlamed({ found }: Subject, place: FindingPlace): boolean {
  return found.some((one) => samePlace(one.place, place));
}

function failedPolls(port: PortSetup, subject: Subject): Finding[] {
  const isAnyBlamed = (...places: FindingPlace[]): boolean =>
    places.some((place) => isBlamed(subject, place));
  const isLineBlamed = isAnyBlamed(
    port.where("dataBits"),
    port.where("guardBandMs"),
    port.where("responseTimeoutMs"),
  );
  // Behind a link there are real slaves, and a cable's far end may still have been starting.
  if (port.plan.link || port.farEnd || isLineBlamed || port.config.role !== "master") return [];
  return [...pollFindings(port, ({ where }) => isAnyBlamed(where("slave"), where("deviceAddress")))];
}

/** Every rule of `check`, in the order that their findings are told. A test holds it against docs/reference/check.md. */
export const RULES: readonly Rule[] = [
  { of: "rack", error: "processor-fault", find: ({ rack }) => faultFindings(rack) },
  {
    of: "rack",
    error: "transfer-too-short transfer-past-file-end",
    both: "control-block-shared control-block-overwritten transfer-buffers-overlap",
    find: transferFindings,
  },
  {
    of: "rack",
    warning: "unconfirmed-overflow unconfirmed-quotient",
    find: ({ rack }) => guessFindings(rack.processor),
  },
  {
    of: "module",
    error: "block-partly-filled",
    both: "block-never-filled",
    find: ({ rack, seen: { log } }) =>
      log.sent.has(BlockId.configuration) ? configurationBlockFindings(rack.plan.program, log) : [],
  },
  {
    of: "module",
    error: "module-reboots transfers-stop transfer-never-runs",
    both: "no-transfer transfers-slow block-never-filled",
    find: ({ rack, seen }) => (rack.processor.fault ? [] : handshakeFindings(rack, seen)),
  },
  {
    of: "module",
    error: "side-connect-file-too-small side-connect-file-shared",
    find: ({ study, seen }) => sideConnectFindings(study, seen),
  },
  { of: "setup", error: "config-invalid", find: invalidWords },
  {
    of: "setup",
    error: "data-bits",
    warning: "ports-disabled guard-band-too-short",
    both: "timeout-too-short",
    find: portFindings,
  },
  {
    of: "setup",
    warning: "pass-through-unhandled pass-through-format pass-through-side-connect",
    find: passThroughFindings,
  },
  { of: "setup", warning: "cable-mismatch", find: cableFindings },
  { of: "setup", warning: "stop-bits-differ", find: stopBitFindings },
  {
    of: "setup",
    error: "broadcast-read device-address-past-end",
    warning: "count-ignored swap-ignored swap-odd-count writes-overlap",
    both: "command-invalid",
    find: commandFindings,
  },
  {
    of: "setup",
    warning: "device-address-is-reference slave-address-is-reference map-numbering map-table",
    find: ({ ports }) => ports.flatMap((port) => [...referenceFindings(port), ...mapFindings(port)]),
  },
  { of: "setup", error: "command-not-queued", find: droppedRequestFindings },
  {
    of: "setup",
    error: "areas-overlap reads-overlap read-into-write-area status-pointer-on-data error-pointer-on-data",
    warning: "error-list-outside-read-area pointer-out-of-range",
    both: "read-outside-read-area write-source-unfilled bit-address-looks-like-word",
    find: (setup) =>
      setup.configuration.errorWords[0] === 0 ? blameAreas(setup, [...databaseFindings(setup)]) : [],
  },
  {
    of: "working",
    warning: "command-not-counted",
    find: (setup, subject) =>
      [...uncountedFindings(subject.rack, subject.seen, setup)].filter(
        ({ place }) => !isBlamed(subject, place),
      ),
  },
  {
    of: "working",
    warning: "command-fails command-starved slave-too-slow slave-needs-rest slave-watchdog-trips",
    find: ({ ports }, subject) => ports.flatMap((port) => failedPolls(port, subject)),
  },
  {
    of: "working",
    error: "block-partly-filled blocks-share-destination block-misaligned",
    warning: "blocks-share-source block-goes-stale block-overwritten",
    both: "block-never-filled block-holds-other-data block-never-stored",
    find: (setup, { study }) =>
      withSpentCopies(setup, study, [
        ...writeBlockFindings(setup, study.trace),
        ...readBlockFindings(setup),
        ...staleBlockFindings(setup),
      ]),
  },
  { of: "setup", warning: "edit-needs-reboot", find: (_, { study, seen }) => lateEditFindings(study, seen) },
  {
    of: "setup",
    warning: "float-word-order float-misaligned integer-as-float",
    find: (setup, { study }) => wordOrderFindings(setup, study.trace),
  },
  { of: "rack", warning: "rung-overwritten", find: rackRungFindings },
  { of: "rack", error: "processor-fault", warning: "no-recovery", find: recoveryFindings },
];

/** Each code of a rule, with its severity. */
export function codesOf(rule: Rule): [code: string, severity: keyof Codes][] {
  return (["error", "warning", "both"] as const).flatMap(
    (severity) => rule[severity]?.split(" ").map((code): [string, keyof Codes] => [code, severity]) ?? [],
  );
}
