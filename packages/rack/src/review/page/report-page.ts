import { printable } from "../../base/printable.js";
import style from "./report.css?raw";

const GENERATOR = '<meta name="generator" content="mvi71 report">';

/** Markup that is safe to put in a page. Only `html` makes it. */
class Html {
  constructor(readonly markup: string) {}
}
export type { Html };

type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  if (content === false || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are all escaped, except those that it made itself. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(parts.map((part, index) => part + markupOf(values[index])).join(""));
}

/** An address or a number, which no line break may cut. */
export function whole(text: string): Html {
  return html`<span class="whole">${text}</span>`;
}

export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Html {
  const head = headings.map((heading) => html`<th scope="col">${heading}</th>`);
  const body = rows.map(
    (row) =>
      html`<tr>
        ${row.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<table>
    <thead>
      <tr>
        ${head}
      </tr>
    </thead>
    <tbody>
      ${body}
    </tbody>
  </table>`;
}

/** One file with no script, which loads nothing, for the screen and for paper. */
export function reportPage(title: string, body: Html): string {
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    GENERATOR,
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${markupOf(title)}</title>`,
    `<style>\n${style}</style>\n</head>`,
    `<body>\n<h1>${markupOf(title)}</h1>\n${body.markup}\n</body>\n</html>\n`,
  ].join("\n");
}

/** Whether a file is one of ours, which a new report may replace. */
export function isReportPage(text: string): boolean {
  return text.includes(GENERATOR);
}
