import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const HOOKS = new URL("test/testing/register-hooks.js", import.meta.url).href;
const PACKAGE_SOURCE = /\/packages\/[^/]+\/src\/(?!.*\.test\.tsx?$).*\.tsx?$/;

/**
 * Most code in a test runs too briefly to repay V8's work on it, and most objects are gone by the test's end.
 * Node refuses a flag that it does not know.
 */
const FOR_SHORT_RUNS =
  parseInt(process.versions.v8) <= 13
    ? [
        "--max-inlined-bytecode-size-cumulative=200",
        "--max-semi-space-size=64",
        "--no-allocation-site-pretenuring",
      ]
    : [];
/** Files that take a long time for their size. */
const SLOW_FILE = /\/test\/(audit|diff|fit|package\/docs)|\/review\/diff\//;

/** With no times from an earlier run, vitest goes by size, and a slow file that starts last leaves the other cores idle. */
class SlowFilesFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW_FILE.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ["packages/*/src/**/*.test.{ts,tsx}", "test/**/*.test.{ts,tsx}"],
    // The default keeps a core for vitest itself, which has little to do.
    maxWorkers: "100%",
    maxConcurrency: 3,
    // A worker loads and optimises the simulator once, so a test must undo what it does to a global.
    isolate: false,
    execArgv: ["--enable-source-maps", "--import", HOOKS, ...FOR_SHORT_RUNS],
    // No test uses TLS, and reading certificates would add a quarter to each start of the command.
    env: { NODE_EXTRA_CA_CERTS: "" },
    sequence: { sequencer: SlowFilesFirst },
    server: { deps: { external: [PACKAGE_SOURCE] } },
    // Vitest cannot see who imports what Node loads.
    forceRerunTriggers: ["**/packages/*/src/**/!(*.test).{ts,tsx}", "**/package.json", "**/vitest.config.js"],
    // Generous, because a loaded machine must not fail a test that checks no timing.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
