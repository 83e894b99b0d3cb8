// Finds the files, exports and dependencies that nothing uses. An index file's exports count too.
import { COMMAND_ENTRY_POINTS } from "./scripts/entry-points.js";

const TESTS = "**/*.test.{ts,tsx}";

function workspace(folder) {
  const bundled = Object.values(COMMAND_ENTRY_POINTS).filter((path) => path.startsWith(`${folder}/`));
  return [folder, { entry: [TESTS, ...bundled.map((path) => path.slice(folder.length + 1))] }];
}

export default {
  includeEntryExports: true,
  // The library's exports are for its users.
  ignoreIssues: { "packages/rack/src/library/index.ts": ["exports", "types"] },
  workspaces: {
    ".": {
      entry: [TESTS, "{bench,scripts}/**/main.ts", "scripts/check-package.js", "test/released/record.js"],
      // The published files import the first three, and npm links the workspaces.
      ignoreDependencies: ["ink", "react", "z3-solver", "@mvi71/plc-sim", "@mvi71/rack"],
    },
    ...Object.fromEntries(["plc-sim", "module", "rack", "tui"].map((name) => workspace(`packages/${name}`))),
  },
};
