import { createHash } from "node:crypto";

interface PagePicture {
  readonly name: string;
  /** The command that writes the page, as the manual gives it. Its last word is the page's file. */
  readonly command: string;
  /** Matches the page from its start to the end of what the picture shows. */
  readonly shown: RegExp;
  readonly height: number;
}

export const PAGE_WIDTH = 1000;

/** A browser's pixels vary with its fonts, so the tests compare a digest of the HTML that each picture shows. */
export const DIGESTS_FILE = "scripts/pictures/page-digests.json";

export const PAGE_PICTURES: readonly PagePicture[] = [
  {
    name: "audit-report.png",
    command: "mvi71 audit --report audit.html",
    shown: /^.*?<h2>Findings.*?<\/div>/s,
    height: 730,
  },
  {
    name: "change-sheet.png",
    command: "mvi71 diff examples/sample/sample.PC5 examples/change/high-level.yaml --report sheet.html",
    shown: /^.*?(?=<h2>To back out)/s,
    height: 900,
  },
];

export function shownPart({ name, shown }: PagePicture, page: string): string {
  const [part] = shown.exec(page) ?? [];
  if (part === undefined) throw new Error(`The page no longer has the part that ${name} shows.`);
  return part;
}

/** The layout of the HTML's source makes no difference to the picture. */
export function digestOf(html: string): string {
  return createHash("sha256").update(html.replace(/\s+/g, " ")).digest("hex");
}
