import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { build } from "esbuild";
import { sealChunk } from "./seal-chunk.js";

/** The code that runs at every event. */
const SIMULATION = /^packages\/(plc-sim|module|rack\/src\/hardware)\//;

/** Gives `import text from "./file?raw"` the meaning that it has in vitest. */
const rawText = {
  name: "raw-text",
  setup(bundler) {
    bundler.onResolve({ filter: /\?raw$/ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.replace(/\?raw$/, "")),
      suffix: "?raw",
    }));
    bundler.onLoad({ filter: /\.(PC5|CSV|yaml|html|css|js)$/ }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};

/** jschardet also names a text's language, which we never ask, and unpacks its models to do so at each start. */
const noLanguageGuess = {
  name: "no-language-guess",
  setup(bundler) {
    bundler.onLoad({ filter: /jschardet.build.pipeline.language\.js$/ }, () => ({
      contents: "export const fillLanguages = (_, results) => results;",
    }));
  },
};

/** Only text that is neither ASCII nor UTF needs jschardet's models. They are a megabyte, so they go in files beside the code. */
const modelsInFiles = {
  name: "models-in-files",
  setup(bundler) {
    const filter = /jschardet.build.models.\w+\.bin\.js$/;
    bundler.onResolve({ filter: /\.bin\.js\?bytes$/ }, ({ importer }) => ({
      path: basename(importer, ".js"),
      namespace: "model",
      pluginData: importer,
    }));
    bundler.onLoad({ filter: /./, namespace: "model" }, async ({ pluginData }) => {
      const { readBytes } = await import(pathToFileURL(pluginData).href);
      return { contents: deflateSync(readBytes()), loader: "file" };
    });
    bundler.onLoad({ filter }, ({ path }) => ({
      contents: `import { readFileSync } from "node:fs";
        import file from "./${basename(path)}?bytes";
        let bytes;
        export const readBytes = () => (bytes ??= new Uint8Array(require("node:zlib").inflateSync(readFileSync(new URL(file, import.meta.url)))));`,
    }));
  },
};

/** Returns esbuild's list of what went in. */
export async function bundle(entryPoints, outdir, { plugins = [], ...options } = {}) {
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Less text to parse at each start. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    external: ["ink", "react", "serialport", "z3-solver"],
    // The ES builds of rxjs and yaml can be trimmed to what we use; their Node builds cannot.
    alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js", yaml: "./node_modules/yaml/browser/index.js" },
    // Commander is CommonJS, and needs `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    plugins: [rawText, noLanguageGuess, modelsInFiles, ...plugins],
    logLevel: "warning",
    metafile: true,
    ...options,
  });
  for (const [file, { entryPoint, inputs }] of Object.entries(metafile.outputs)) {
    if (!entryPoint && Object.keys(inputs).some((input) => SIMULATION.test(input)))
      writeFileSync(file, sealChunk(readFileSync(file, "utf8")));
  }
  return metafile;
}
