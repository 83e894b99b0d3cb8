// npm run bench -- [NAME...]
import { cpus } from "node:os";
import { measureBusyRack } from "./busy-rack.js";
import {
  measureAudit,
  measureDrillMaking,
  measureFit,
  measureMemoryMb,
  measureStartUp,
  measureSweep,
} from "./command-line.js";
import { measureSearch } from "./search-plant.js";
import { measureHmiClients } from "./hmi-clients.js";
import { measureLadderScan } from "./ladder-scan.js";
import {
  measureEditLatency,
  measureIdleScreen,
  measureKeyLatency,
  measureScreenMemory,
} from "./live-screen.js";
import { measureBusyCards, measurePlant } from "./plant.js";
import { LOAD_STAGES, type LoadStage, measureProgramLoad } from "./program-load.js";
import { RELEASED_COMMIT, describeSideBySide } from "./released.js";
import { measureSiteDiffs, measureSites, type Usage } from "./site-commands.js";
import { measureWhy } from "./why.js";
import { measureRewind } from "./rewind.js";
import { measureTwoCores } from "./two-cores.js";

interface Benchmark {
  readonly target: string;
  /** `met` is undefined if this machine cannot tell. */
  measure(): Promise<{ text: string; met: boolean | undefined }>;
}

const round = (value: number, digits = 0): string => value.toFixed(digits);
/** What the peaks of two identical runs can differ by. */
const MEMORY_NOISE = 1.05;
/** What the slowest of a few steps back can differ by, as each waits for a frame. */
const STEP_NOISE = 1.25;
const NO_TERMINAL = { text: "needs Linux's script command", met: undefined };

const BENCHMARKS: Record<string, Benchmark> = {
  plant: {
    target: `examples/plant no slower than commit ${RELEASED_COMMIT}`,
    async measure() {
      const [own, slow] = await measurePlant();
      return {
        text: `${describeSideBySide(own)}; with 20 ms scans, ${describeSideBySide(slow)}`,
        met: own.released && slow.released && Math.min(own.released.ratio, slow.released.ratio) >= 1,
      };
    },
  },
  cards: {
    target: `16 analog cards that transfer without pause, at least 1.3 times as fast as commit ${RELEASED_COMMIT}`,
    async measure() {
      const measured = await measureBusyCards();
      return { text: describeSideBySide(measured), met: measured.released && measured.released.ratio >= 1.3 };
    },
  },
  ladder: {
    target: "1,000 rungs in at most 1.3 times the time of branch-free C",
    async measure() {
      const { simulatorMicros, plainCMicros, branchlessCMicros } = measureLadderScan();
      const own = `${round(simulatorMicros, 2)} us a scan`;
      if (!plainCMicros || !branchlessCMicros)
        return { text: `${own}; no gcc to compare with`, met: undefined };
      const against = (micros: number): string =>
        `${round(simulatorMicros / micros, 2)} times (${round(micros, 2)} us)`;
      const text = `${own}; plain C ${against(plainCMicros)}; branchless C ${against(branchlessCMicros)}`;
      return { text, met: simulatorMicros <= 1.3 * branchlessCMicros };
    },
  },
  rack: {
    target: `a busy rack no slower than commit ${RELEASED_COMMIT}`,
    async measure() {
      const measured = await measureBusyRack();
      return { text: describeSideBySide(measured), met: measured.released && measured.released.ratio >= 1 };
    },
  },
  sweep: {
    target: "200 cases of 10 s in under 3 s",
    async measure() {
      const { cases, simulatedMs, ms } = await measureSweep();
      const text = `${cases} cases of ${round(simulatedMs / cases / 1000, 1)} s in ${round(ms / 1000, 2)} s`;
      return { text, met: cases >= 200 && ms < 3000 };
    },
  },
  cores: {
    target: "a long suite or sweep 1.6 times as fast on two cores as on one",
    async measure() {
      const times = await measureTwoCores();
      if (!times) return { text: "needs taskset and two cores", met: undefined };
      const texts = Object.entries(times).map(
        ([name, { oneMs, twoMs }]) =>
          `a ${name} of ${round(oneMs / 1000, 1)} s, ${round(oneMs / twoMs, 2)} times`,
      );
      return {
        text: texts.join("; "),
        met: Object.values(times).every(({ oneMs, twoMs }) => oneMs >= 1.6 * twoMs),
      };
    },
  },
  audit: {
    target: "the sample in under 15 s, and examples/plant in under 60 s",
    async measure() {
      const [sample, plant] = [measureAudit(3), measureAudit(1, "examples/plant/rack.yaml")];
      const text = [sample, plant].map(
        ({ ms, experiments }) => `${round(ms / 1000, 1)} s for ${experiments} experiments`,
      );
      return { text: text.join(", and "), met: sample.ms < 15_000 && plant.ms < 60_000 };
    },
  },
  site: {
    target:
      "the big site's audit and init --from, each in under 180 s, 1 GB, 200 lines and 12 times the small site's processor time",
    async measure() {
      const measures = Object.entries(await measureSites());
      const describe = ({ seconds, processorSeconds, megabytes, lines }: Usage): string =>
        `${round(seconds)} s, ${round(processorSeconds)} s of processor time, ${round(megabytes)} MB, ${lines} lines`;
      return {
        text: measures
          .map(([name, [small, big]]) => `${name}: small ${describe(small)}; big ${describe(big)}`)
          .join("\n        "),
        met: measures.every(
          ([, [small, big]]) =>
            big.seconds < 180 &&
            big.megabytes < 1024 &&
            big.lines < 200 &&
            big.processorSeconds <= 12 * small.processorSeconds,
        ),
      };
    },
  },
  diff: {
    target: "a diff of one rung on the big site in under 15 s",
    async measure() {
      const measures = await measureSiteDiffs();
      const texts = measures.map(
        ([name, { seconds, processorSeconds, megabytes }]) =>
          `${name}: ${round(seconds, 1)} s, ${round(processorSeconds, 1)} s of processor time, ${round(megabytes)} MB`,
      );
      return { text: texts.join("\n        "), met: measures.every(([, { seconds }]) => seconds < 15) };
    },
  },
  fit: {
    target: "200 points on 20 devices in under 10 s",
    async measure() {
      const { ms, commands } = await measureFit(200, 20);
      return { text: `${round(ms / 1000, 1)} s, with ${commands} commands`, met: ms < 10_000 };
    },
  },
  drill: {
    target: "a drill on the sample, and on examples/plant, made and verified in under 5 s",
    async measure() {
      const times = ["examples/sample/rack.yaml", "examples/plant/rack.yaml"].map(measureDrillMaking);
      const text = times.map((ms) => `${round(ms / 1000, 1)} s`).join(" and ");
      return { text: `at worst ${text}`, met: times.every((ms) => ms < 5000) };
    },
  },
  start: {
    target: "mvi71 run --for 5s in at most 5 times a bare node",
    async measure() {
      const { bareMs, runMs } = measureStartUp();
      return {
        text: `${round(runMs)} ms, ${round(runMs / bareMs, 1)} times ${round(bareMs)} ms`,
        met: runMs <= 5 * bareMs,
      };
    },
  },
  load: {
    target: "ten plants in at most 12 times the time of one, to load, run and check",
    async measure() {
      const { large, small } = await measureProgramLoad();
      const ratioOf = (stage: LoadStage): number => large[stage] / small[stage];
      const stages = LOAD_STAGES.map(
        (stage) => `${stage} ${round(large[stage] / 1000, 2)} s, ${round(ratioOf(stage), 1)} times`,
      );
      return {
        text: `${large.rungs} rungs against ${small.rungs}: ${stages.join("; ")}`,
        met: LOAD_STAGES.every((stage) => ratioOf(stage) <= 12),
      };
    },
  },
  memory: {
    target: "24 h of examples/plant in under 120 MB, and no more than 1 h takes",
    async measure() {
      const [hour, day] = [await measureMemoryMb("1h"), await measureMemoryMb("24h")];
      return {
        text: `${round(day)} MB for 24 h, ${round(hour)} MB for 1 h`,
        met: day < 120 && day <= hour * MEMORY_NOISE,
      };
    },
  },
  screen: {
    target: "each idle pane of examples/plant under 15% of a core, with no flicker",
    async measure() {
      const measured = await measureIdleScreen();
      if (!measured) return NO_TERMINAL;
      const { shares, wipes } = measured;
      const texts = Object.entries(shares).map(([pane, share]) => `${pane} ${round(100 * share, 1)}%`);
      return {
        text: `${texts.join(", ")}; ${wipes} wipes`,
        met: Math.max(...Object.values(shares)) < 0.15 && wipes === 0,
      };
    },
  },
  stay: {
    target: "the live screen's memory is flat over ten minutes",
    async measure() {
      const minutesMb = await measureScreenMemory();
      if (!minutesMb) return NO_TERMINAL;
      const text = `${minutesMb.map((mb) => round(mb)).join(", ")} MB`;
      return { text, met: minutesMb.at(-1)! <= Math.max(...minutesMb.slice(0, 3)) * MEMORY_NOISE };
    },
  },
  search: {
    target: "a diff of one rung and --how on examples/plant, each in under 10 s and 600 MB",
    async measure() {
      const measures = Object.entries(await measureSearch());
      const texts = measures.map(
        ([name, { ms, megabytes }]) => `${name} ${round(ms / 1000, 1)} s in ${round(megabytes)} MB`,
      );
      return {
        text: texts.join(", "),
        met: measures.every(([, { ms, megabytes }]) => ms < 10_000 && megabytes < 600),
      };
    },
  },
  edit: {
    target: "an edit shows within 300 ms on examples/plant",
    async measure() {
      const measured = await measureEditLatency();
      if (!measured) return NO_TERMINAL;
      return { text: `at worst ${round(measured.slowestMs)} ms`, met: measured.slowestMs < 300 };
    },
  },
  keys: {
    target: "a key shows within 100 ms",
    async measure() {
      const measured = await measureKeyLatency();
      if (!measured) return NO_TERMINAL;
      const texts = Object.entries(measured).map(
        ([name, { medianMs, slowestMs }]) =>
          `${name}: median ${round(medianMs)} ms, at worst ${round(slowestMs)} ms`,
      );
      return {
        text: texts.join("; "),
        met: Object.values(measured).every(({ slowestMs }) => slowestMs < 100),
      };
    },
  },
  rewind: {
    target:
      "a step back after an hour of the plant in under 1 s and 250 MB, and no slower than after 10 minutes",
    async measure() {
      const measured = await measureRewind();
      if (!measured) return NO_TERMINAL;
      const { earlyMs, lateMs, farMs, searchMs, peakMb } = measured;
      return {
        text:
          `at worst ${round(earlyMs)} ms after 10 minutes and ${round(lateMs)} ms after an hour, in ${round(peakMb)} MB. ` +
          `To a change of 50 minutes before, ${round(farMs)} ms in the data table and ${round(searchMs)} ms outside it`,
        met: Math.max(lateMs, farMs) < 1000 && lateMs < earlyMs * STEP_NOISE && peakMb < 250,
      };
    },
  },
  why: {
    target: "--why after 10 minutes of the plant in at most 3 times the plain run, and under 200 MB",
    async measure() {
      const { plainMs, whyMs, whyMb } = await measureWhy();
      const text = `${round(whyMs / 1000, 1)} s, ${round(whyMs / plainMs, 1)} times ${round(plainMs / 1000, 1)} s, in ${round(whyMb)} MB`;
      return { text, met: whyMs <= 3 * plainMs && whyMb < 200 };
    },
  },
  hmi: {
    target: "99% of 16 clients' replies within 20 ms, while the plant keeps real time",
    async measure() {
      const { p99Ms, worstMs, speed } = await measureHmiClients();
      const text = `99% within ${round(p99Ms, 1)} ms, at worst ${round(worstMs, 1)} ms, at ${round(speed, 3)} times real time`;
      return { text, met: p99Ms <= 20 && speed >= 0.99 };
    },
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = chosen.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Use any of: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node} on ${cpus()[0]?.model}\n`);
for (const name of chosen) {
  const { target, measure } = BENCHMARKS[name]!;
  const { text, met } = await measure();
  const verdict = met === undefined ? "not measured" : met ? "met" : "MISSED";
  console.log(`${name.padEnd(7)} ${text}\n        ${verdict}: ${target}`);
}
