// npm run pictures
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { digestOf, DIGESTS_FILE, PAGE_PICTURES, PAGE_WIDTH, shownPart } from "./pages.js";
import { SCREEN_PICTURES } from "./screens.js";

const PICTURES = "docs/pictures";
const EXIT_WITH_FINDINGS = 1;

function keep(name: string, content: string | Buffer): void {
  writeFileSync(join(PICTURES, name), content);
  console.log(`Wrote ${PICTURES}/${name}`);
}

function pageFrom(command: string, folder: string): string {
  const args = command.split(" ").slice(1);
  const { status, stderr } = spawnSync(process.execPath, [resolve("bin/mvi71.js"), ...args], { cwd: folder });
  if (status !== 0 && status !== EXIT_WITH_FINDINGS) throw new Error(`"${command}" failed:\n${stderr}`);
  return readFileSync(join(folder, args.at(-1)!), "utf8");
}

function screenshot(html: string, height: number, folder: string): Buffer {
  const [page, png] = [join(folder, "shown.html"), join(folder, "shown.png")];
  writeFileSync(page, html);
  const { error, status, stderr } = spawnSync("chromium", [
    "--headless",
    // Chromium cannot start its sandbox as root.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    "--no-first-run",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    // Text with coloured edges makes a much larger file.
    "--disable-lcd-text",
    "--hide-scrollbars",
    // Otherwise the picture can be taken before the bottom of the page is painted.
    "--run-all-compositor-stages-before-draw",
    "--virtual-time-budget=2000",
    `--user-data-dir=${join(folder, "profile")}`,
    `--window-size=${PAGE_WIDTH},${height}`,
    `--screenshot=${png}`,
    pathToFileURL(page).href,
  ]);
  if (status !== 0) throw new Error(`The pictures of pages need chromium on the PATH: ${error ?? stderr}`);
  return readFileSync(png);
}

for (const [name, draw] of Object.entries(SCREEN_PICTURES)) keep(name, await draw());

const folder = mkdtempSync(join(tmpdir(), "mvi71-pictures-"));
try {
  cpSync("examples", join(folder, "examples"), { recursive: true });
  const digests = PAGE_PICTURES.map((picture) => {
    const html = shownPart(picture, pageFrom(picture.command, folder));
    keep(picture.name, screenshot(html, picture.height, folder));
    return [picture.name, digestOf(html)];
  });
  writeFileSync(DIGESTS_FILE, `${JSON.stringify(Object.fromEntries(digests), null, 2)}\n`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
