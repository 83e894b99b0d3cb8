import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { digestOf, DIGESTS_FILE, PAGE_PICTURES, shownPart } from "../../scripts/pictures/pages.js";
import { SCREEN_PICTURES } from "../../scripts/pictures/screens.js";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((page) => page.endsWith(".md"))
  .map((page) => ({ page, text: readFileSync(join(ROOT, page), "utf8") }));

/** These notices come last on a terminal, and the pages leave them out. */
const WROTE = /^Wrote .*\n/gm;

function blocksOf(text: string, language: string) {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, body]) => body);
}

/** `...` stands for anything. With no output shown, only the exit status counts. */
function patternOf(output: string) {
  const parts = output.trim().split(/\s*\.\.\.\s*/);
  return new RegExp(`^${parts.map((part) => part.replace(/[^\w\s]/g, "\\$&")).join("[^]*")}$`);
}

function folderWithExamples(files = {}) {
  const folder = folderWith(files);
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  return folder;
}

function run(command: string, folder: string) {
  const [program, ...args] = command.match(/"[^"]*"|\S+/g).map((word) => word.replace(/^"(.*)"$/, "$1"));
  expect(program).toBe("mvi71");
  return mvi71(args, folder);
}

const picturedRuns = new Map();

/** The commands behind the pictures are slow, and several pages show them, so each is run only once. */
function runPictured(command: string) {
  if (!picturedRuns.has(command)) {
    const folder = folderWithExamples();
    const result = run(command, folder);
    picturedRuns.set(command, {
      ...result,
      page: readFileSync(join(folder, command.split(" ").at(-1)), "utf8"),
    });
  }
  return picturedRuns.get(command);
}

describe.each(pages.filter(({ text }) => blocksOf(text, "console").length > 0))("$page", ({ text }) => {
  test("each command prints what the page shows", () => {
    // A block whose first line is a comment with a file name is that file.
    const files = [...blocksOf(text, "yaml"), ...blocksOf(text, "text")].flatMap((body) => {
      const name = /^[#%] (\S+\.(?:yaml|txt))(?: %)?\n/.exec(body)?.[1];
      return name ? [[name, body]] : [];
    });
    const folder = folderWithExamples(Object.fromEntries(files));
    if (!text.includes("$ mvi71 init demo"))
      cpSync(join(ROOT, "examples/sample"), join(folder, "demo"), { recursive: true });

    for (const example of blocksOf(text, "console").join("").split(/^\$ /m).slice(1)) {
      const [command, ...shown] = example.trimEnd().split("\n");
      const isPictured = PAGE_PICTURES.some((picture) => picture.command === command);
      const { status, stdout, stderr } = isPictured ? runPictured(command) : run(command, folder);
      if (shown.length === 0) expect([command, status, stderr]).toEqual([command, 0, ""]);
      else
        expect(`${stderr.replace(WROTE, "")}${stdout}`.trim(), command).toMatch(patternOf(shown.join("\n")));
    }
  });
});

describe("the pictures", () => {
  const STALE = 'The picture no longer matches the product. Run "npm run pictures".';

  test.each(Object.keys(SCREEN_PICTURES))("%s is what the live screen shows", async (name) => {
    expect(readFileSync(join(ROOT, "docs/pictures", name), "utf8"), STALE).toBe(
      await SCREEN_PICTURES[name](),
    );
  });

  test.each(PAGE_PICTURES)("$name was made from the page that its command writes", (picture) => {
    const digests = JSON.parse(readFileSync(join(ROOT, DIGESTS_FILE), "utf8"));
    expect(digests[picture.name], STALE).toBe(
      digestOf(shownPart(picture, runPictured(picture.command).page)),
    );
  });
});

describe("docs/reference/library.md", async () => {
  // Inside the package, the example's import of "mvi71-sim" finds the built library.
  const file = join(ROOT, "build/docs/library-example.ts");
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, blocksOf(readFileSync(join(ROOT, "docs/reference/library.md"), "utf8"), "ts")[0]);
  await import(file);
});

test.each(pages)("every link in $page leads somewhere", ({ page, text }) => {
  const links = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = join(ROOT, path ? join(dirname(page), path) : page);
    if (!existsSync(target)) return true;
    const headings = anchor ? readFileSync(target, "utf8").match(/^#+ .*/gm) : [];
    const slug = (heading: string) =>
      heading
        .replace(/^#+ |[^\w -]/g, "")
        .replaceAll(" ", "-")
        .toLowerCase();
    return anchor !== undefined && !headings.map(slug).includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each(["CONTRIBUTING.md", "docs/reference/architecture.md"])(
  "every source file that %s names exists",
  (page) => {
    const sources = ["packages", "test", "scripts"].flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((name) =>
        `/${folder}/${name}`.replaceAll("\\", "/"),
      ),
    );
    const named = readFileSync(join(ROOT, page), "utf8").match(/(?<=`)[\w./-]+\.tsx?(?=`)/g);
    expect(named.filter((name) => !sources.some((source) => source.endsWith(`/${name}`)))).toEqual([]);
  },
);
