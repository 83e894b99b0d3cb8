import { watchNoStarts } from "../../analysis/diagnosis/diagnose.js";
import { copiesOf, floatOf } from "../../analysis/ladder/readers.js";
import type { DataPath, DataValue } from "../../analysis/study/data-map.js";
import type { ListedCommand, PortSetup, Setup } from "../../analysis/study/setup.js";
import { type Study, studyOf } from "../../analysis/study/study.js";
import { formatDuration } from "../../base/duration.js";
import { InputError, unlessRefused } from "../../base/input-error.js";
import { type Random, seededRandom } from "../../base/random.js";
import { NOWHERE } from "../../files/yaml-source.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { namesOfPoint } from "../../inspect/address-names.js";
import { describeFaultPlace } from "../../inspect/finding.js";
import { addressAt } from "../../inspect/ranges.js";
import type { Fieldwork } from "../format/drill-step.js";
import { followStep } from "../format/follow-step.js";

/** A test follows one value of each of this many commands, which keeps it short. */
const MOST_READINGS = 8;
const MOST_TRIES_A_COMMAND = 6;
/** A test's values stay this close to the plant's own, so that they disturb its logic as little as they can. */
const SPAN = 10;
const LARGEST_WORD = 32767;
/** A value may just miss a poll, and then has to cross the backplane. */
const POLLS_ALLOWED = 3;
const CROSSING_MS = 2000;
/** A value that stands still for this long would look the same to a trainee, stale or not. */
const WATCH_MS = 7000;

/** A `follow` step, as a drill file has it. */
interface Follow {
  readonly follow: string;
  readonly to: string;
  readonly within: string;
  readonly min: number;
  readonly max: number;
  readonly float?: "ABCD" | "CDAB";
}

/** A value that was seen to get from a slave to the data table of the sound plant. */
export interface Reading {
  readonly port: PortSetup;
  readonly command: ListedCommand;
  readonly path: DataPath;
  readonly value: DataValue;
  readonly step: Follow;
  /** Its symbol, or else its address. */
  readonly name: string;
  readonly description: string;
  /** What the sound plant showed there, and whether the field left it so. */
  readonly shown: number;
  readonly isSteady: boolean;
}

/** What a drill on a plant can be made of. */
export interface Survey {
  readonly study: Study;
  readonly setup: Setup;
  readonly readings: readonly Reading[];
}

const surveys = new WeakMap<RackPlan, Survey>();

/** Finds the values that a fault can be shown by. If there are none, it throws the reason. */
export function surveyOf(plan: RackPlan): Survey {
  if (!surveys.has(plan)) surveys.set(plan, survey(plan));
  return surveys.get(plan)!;
}

export function refuseToDrill({ title }: RackPlan, reason: string): never {
  throw new InputError([{ file: title, message: `No drill can be made on this program. ${reason}` }]);
}

function survey(plan: RackPlan): Survey {
  const study = studyOf(plan);
  const setup = workingSetup(study);
  const refuse = (reason: string): never => refuseToDrill(plan, reason);
  const reads = study.paths.filter(({ module, reads }) => reads && module === setup.module.name);
  if (reads.length === 0)
    refuse(
      "A drill shows its fault by a value that the module polls, and no enabled command reads a slave. Write a drill file for it instead.",
    );
  const answered = reads.filter(({ port, index }) => {
    const { wired, plan: portPlan, farEnd } = setup.ports[port - 1]!;
    return (
      !portPlan.link &&
      !farEnd &&
      wired.device.commandSuccesses(index) > 0 &&
      wired.device.commandFailures(index) === 0
    );
  });
  if (answered.length === 0)
    refuse(
      'No read command is answered by a simulated slave. Take away any "link" or "cable", and see what "mvi71 check" says.',
    );
  const trial = new Trial(study);
  const moving = trial.movingAmong(answered.flatMap(({ values }) => values.map(({ point }) => point)));
  const readings: Reading[] = [];
  for (const path of answered) {
    if (readings.length === MOST_READINGS) break;
    const reading = candidatesOf(study, setup, path, moving).find(({ step }) => trial.follows(step));
    if (reading) readings.push(reading);
  }
  if (readings.length === 0)
    refuse(
      'No polled value reaches the data table and stays there, so a fault would not show. See what "mvi71 check" says.',
    );
  return { study, setup, readings };
}

/** The first module's, as a drill's clue is read at its debug port. */
function workingSetup(study: Study): Setup {
  const { plan, rack, modules } = study;
  const { fault } = rack.processor;
  if (fault)
    refuseToDrill(
      plan,
      `With nothing broken, the processor has a major fault${describeFaultPlace(fault)}: ${fault.cause}`,
    );
  const [first] = modules;
  if (!first) refuseToDrill(plan, 'The rack has no MVI71 module. Add one to "modules" in the rack file.');
  if (first.setup && first.module.device.state === "running") return first.setup;
  const explain = watchNoStarts(
    rack,
    () => study.addresses,
    modules.map(({ handshake }) => handshake),
  );
  return refuseToDrill(plan, explain(first.module).join(" "));
}

/** The ways in which a command's values might be followed, with those that the plant has named first. */
function candidatesOf(
  { rack, graph, plan }: Study,
  setup: Setup,
  path: DataPath,
  moving: ReadonlySet<string>,
): Reading[] {
  const { program } = plan;
  const port = setup.ports[path.port - 1]!;
  const periodMs = Math.max(path.intervalMs, rack.timeMs / port.wired.device.commandPolls(path.index));
  const within = formatDuration(Math.ceil((POLLS_ALLOWED * periodMs + CROSSING_MS) / 1000) * 1000);
  const candidate = (value: DataValue, to: string, float?: Follow["float"]): Reading => {
    const now = Number(rack.get(to));
    const shown = Number.isFinite(now) ? now : 0;
    const min = Math.max(-LARGEST_WORD, Math.min(LARGEST_WORD - SPAN, Math.round(shown) + 1));
    const { symbol, description } = namesOfPoint(program, to);
    const step = { follow: value.point, to, within, min, max: min + SPAN, ...(float && { float }) };
    const isSteady = !moving.has(value.point);
    return {
      port,
      command: port.commands[path.index]!,
      path,
      value,
      step,
      name: symbol || to,
      description,
      shown,
      isSteady,
    };
  };
  const candidates = path.values.flatMap((value): Reading[] => {
    const { at, mask } = value;
    if (at === undefined) return [];
    const bit = path.table === "coil" || path.table === "discrete" ? `/${Math.log2(mask)}` : "";
    const float = floatOf(graph, at);
    const whole = float && addressAt(program, float.at - float.half);
    const words = [...new Set([at, ...copiesOf(graph, at)])].filter(
      (copy) => program.layout.fileAt(copy).type !== "F",
    );
    return [
      ...(whole ? (["ABCD", "CDAB"] as const).map((order) => candidate(value, whole, order)) : []),
      ...words.flatMap((copy) => unlessRefused(() => candidate(value, addressAt(program, copy) + bit)) ?? []),
    ];
  });
  const rank = ({ name, step, value }: Reading): number =>
    4 * Number(name !== step.to) + 2 * Number(step.float !== undefined) + Number(value.readers.length > 0);
  const ranked = candidates.sort((one, other) => rank(other) - rank(one));
  // The word that the ladder first stores a value in is the likeliest to follow, so it always gets a try.
  const plainest = ranked.filter(
    ({ value, step }) => !step.float && step.to.split("/")[0] === addressAt(program, value.at!),
  );
  return [...new Set([...ranked.slice(0, MOST_TRIES_A_COMMAND - 1), ...plainest.slice(0, 1)])];
}

/** Tries steps on the sound plant. */
class Trial {
  private running: Rack | undefined;
  private readonly random: Random = seededRandom(1);

  constructor(private readonly study: Study) {}

  private get rack(): Rack {
    return (this.running ??= this.study.resume(new Rack(this.study.plan)));
  }

  /** The points that change by themselves. Ask before any step is tried, as a step leaves its point still. */
  movingAmong(points: readonly string[]): Set<string> {
    const { rack } = this;
    const resolved = points.flatMap((name) => unlessRefused(() => rack.point(name)) ?? []);
    const before = resolved.map((point) => point.read());
    rack.runFor(WATCH_MS);
    return new Set(resolved.filter((point, index) => point.read() !== before[index]).map(({ name }) => name));
  }

  /** It tries both ends of the range, where a limit or a pointer in the ladder would show. */
  follows(step: Follow): boolean {
    const { rack } = this;
    const plant = { random: this.random } as Fieldwork;
    const arrives = [step.min, step.max - 1].every((min) => {
      const source = { value: { ...step, min, max: min + 1 }, locate: NOWHERE };
      return unlessRefused(() => followStep.read(source).bind(rack, plant)() === undefined);
    });
    if (rack.processor.fault) this.running = undefined;
    return arrives && !rack.processor.fault;
  }
}
