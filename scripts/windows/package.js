// npm run package:windows
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { bundle } from "../bundle.js";
import { COMMAND_ENTRY_POINTS } from "../entry-points.js";
import { licencesOf } from "../licences.js";
import { findNode, Refusal } from "./node-exe.js";
import { asWebPage } from "./web-page.js";
import { ZIP } from "./zip-name.js";

const APP = "build/windows-app";
const BINDING = "node_modules/@serialport/bindings-cpp/prebuilds/win32-x64/@serialport+bindings-cpp.node";
const SOLVER = "node_modules/z3-solver/build/z3-built.wasm";
const FACADES = { serialport: "SerialPort", "z3-solver": "init" };
const MOST = { megabytes: 45, files: 400 };

/** Puts Ink, React, serialport and Z3 in the bundle too, so that the zip needs no node_modules. */
const selfContained = {
  name: "self-contained",
  setup(bundler) {
    // A chunk made of CommonJS has only a default export, so an ES module stands in front.
    bundler.onResolve({ filter: /^(serialport|z3-solver)$/ }, ({ kind, path }) =>
      kind === "dynamic-import" ? { path, namespace: "facade" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "facade" }, ({ path }) => ({
      contents: `export { ${FACADES[path]} } from "${path}";`,
      resolveDir: ".",
    }));
    // Z3 looks for its WebAssembly file beside its own, which in the zip is the folder of the chunks.
    bundler.onLoad({ filter: /z3-built\.js$/ }, ({ path }) => ({
      contents: `const __filename = require.resolve("./cli.js"), __dirname = require("node:path").dirname(__filename);${readFileSync(path, "utf8")}`,
    }));
    bundler.onLoad({ filter: /serialport-bindings\.js$/ }, () => ({
      contents: 'exports.binding = require("./serialport.node");',
    }));
    // Ink's bridge to React's developer tools.
    bundler.onLoad({ filter: /ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: "" }));
  },
};

function filesIn(folder, prefix = folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [`${prefix}/${name.replaceAll("\\", "/")}`, readFileSync(join(folder, name))]);
}

async function writeZip() {
  const node = findNode();
  console.error("Bundling and compressing...");
  const metafile = await bundle(COMMAND_ENTRY_POINTS, APP, {
    external: ["./serialport.node", "./cli.js"],
    define: { "process.env.NODE_ENV": '"production"' },
    logOverride: { "assign-to-define": "silent" },
    plugins: [selfContained],
  });
  const files = [
    // cmd.exe loses its place among labels in a file with Unix line ends.
    ["mvi71.cmd", readFileSync("scripts/windows/mvi71.cmd", "utf8").replace(/\r?\n/g, "\r\n")],
    ...["README.md", "CONTRIBUTING.md"].map((page) => asWebPage([page, readFileSync(page)])),
    ...filesIn("docs").map(asWebPage),
    ...["examples", "schemas"].flatMap((folder) => filesIn(folder)),
    ...filesIn(APP, "app"),
    ["app/package.json", '{ "type": "module" }\n'],
    ["app/node.exe", node.program],
    ["app/serialport.node", readFileSync(BINDING)],
    ["app/z3-built.wasm", readFileSync(SOLVER)],
    ["licences/node.txt", node.licence],
    ...Object.entries(licencesOf(metafile)).map(([name, text]) => [`licences/${name}`, text]),
  ];
  const zip = zipSync(Object.fromEntries(files.map(([name, content]) => [name, Buffer.from(content)])));
  const size = `${(zip.length / 1e6).toFixed(1)} MB in ${files.length} files`;
  if (zip.length > MOST.megabytes * 1e6 || files.length > MOST.files)
    throw new Refusal(`The zip would be ${size}, and may be ${MOST.megabytes} MB in ${MOST.files} at most.`);
  writeFileSync(ZIP, zip);
  console.log(`Wrote ${ZIP}: ${size}.`);
}

try {
  await writeZip();
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
