import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((page) => page.endsWith(".md"))
  .map((page) => ({ page, text: readFileSync(join(ROOT, page), "utf8") }));

function blocksOf(text: string, language: string) {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, body]) => body);
}

/** `...` stands for anything. With no output shown, only the exit status counts. */
function patternOf(output: string) {
  const parts = output.trim().split(/\s*\.\.\.\s*/);
  return new RegExp(`^${parts.map((part) => part.replace(/[^\w\s]/g, "\\$&")).join("[^]*")}$`);
}

describe.each(pages.filter(({ text }) => blocksOf(text, "console").length > 0))("$page", ({ text }) => {
  test("each command prints what the page shows", () => {
    // A block whose first line is a comment with a file name is that file.
    const files = [...blocksOf(text, "yaml"), ...blocksOf(text, "text")].flatMap((body) => {
      const name = /^[#%] (\S+\.(?:yaml|txt))(?: %)?\n/.exec(body)?.[1];
      return name ? [[name, body]] : [];
    });
    const folder = folderWith(Object.fromEntries(files));
    cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
    if (!text.includes("$ mvi71 init demo"))
      cpSync(join(ROOT, "examples/sample"), join(folder, "demo"), { recursive: true });

    for (const example of blocksOf(text, "console").join("").split(/^\$ /m).slice(1)) {
      const [command, ...shown] = example.trimEnd().split("\n");
      const [program, ...args] = command.match(/"[^"]*"|\S+/g).map((word) => word.replace(/^"(.*)"$/, "$1"));
      expect(program).toBe("mvi71");
      const { status, stdout, stderr } = mvi71(args, folder);
      if (shown.length === 0) expect([command, status, stderr]).toEqual([command, 0, ""]);
      else expect(`${stderr}${stdout}`.trim(), command).toMatch(patternOf(shown.join("\n")));
    }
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
