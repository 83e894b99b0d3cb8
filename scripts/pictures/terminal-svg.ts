import { styledCharsFromTokens, tokenize } from "@alcalzone/ansi-tokenize";

const CELL = { width: 8, height: 16, baseline: 11 };
const MARGIN = 10;
const [PAPER, INK] = ["#14181f", "#d8dee6"];
/** The codes that the screens use, by the number in their escape sequence. */
const EFFECTS = { bold: 1, dim: 2, inverse: 7 };
const COLOURS: Readonly<Record<number, string>> = {
  31: "#f2706a",
  32: "#5fd07d",
  33: "#e8c25a",
  36: "#56c7dc",
};

interface Run {
  readonly column: number;
  readonly codes: readonly number[];
  readonly characters: string[];
}

/** A picture of terminal frames, one below the other. */
export function terminalSvg(frames: readonly string[], columns: number): string {
  const rows = frames.join("\n\n").split("\n");
  const [width, height] = [columns * CELL.width + 2 * MARGIN, rows.length * CELL.height + 2 * MARGIN];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}" fill="${INK}" font-family="Consolas,'DejaVu Sans Mono',Menlo,monospace" font-size="13.5">`,
    `<rect x="${-MARGIN}" y="${-MARGIN}" width="${width}" height="${height}" rx="6" fill="${PAPER}"/>`,
    ...rows.map((row, index) =>
      runsOf(row)
        .map((run) => drawRun(run, index * CELL.height))
        .join(""),
    ),
    "</svg>\n",
  ].join("\n");
}

/** Splits a row wherever its style changes. Each character of the screens is one cell wide. */
function runsOf(row: string): Run[] {
  const runs: Run[] = [];
  styledCharsFromTokens(tokenize(row)).forEach(({ value, styles }, column) => {
    const codes = styles.map(({ code }) => Number(/\d+/.exec(code)![0]));
    const last = runs.at(-1);
    if (last && String(last.codes) === String(codes)) last.characters.push(value);
    else runs.push({ column, codes, characters: [value] });
  });
  return runs;
}

function drawRun({ column, codes, characters }: Run, top: number): string {
  const colour = codes.map((code) => COLOURS[code]).find(Boolean);
  const isInverse = codes.includes(EFFECTS.inverse);
  const fill = isInverse ? PAPER : colour;
  const style = [
    fill ? ` fill="${fill}"` : "",
    codes.includes(EFFECTS.bold) ? ' font-weight="bold"' : "",
    codes.includes(EFFECTS.dim) ? ' opacity=".6"' : "",
  ].join("");
  const background = `<rect x="${column * CELL.width}" y="${top}" width="${characters.length * CELL.width}" height="${CELL.height}" fill="${colour ?? INK}"/>`;
  // Each phrase is given its place and its width, so that the columns line up in whichever font the reader has.
  const phrases = [...characters.join("").matchAll(/\S+( \S+)*/g)].map(
    ({ 0: text, index }) =>
      `<text x="${(column + index) * CELL.width}" y="${top + CELL.baseline}" textLength="${text.length * CELL.width}" lengthAdjust="spacingAndGlyphs"${style}>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`,
  );
  return (isInverse ? background : "") + phrases.join("");
}
