// Windows has no program that shows Markdown with its pictures, so the zip holds the manual as web pages.
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const STYLE = `body { margin: 2rem auto; padding: 0 1.5rem; max-width: 62rem; color: #1b2430; font: 16px/1.5 "Segoe UI", system-ui, sans-serif }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccd3dc }
code { background: #f4f6f9; font: 0.9em Consolas, monospace }
pre { padding: 0.7em; overflow-x: auto; background: #f4f6f9 }
table { border-collapse: collapse }
th, td { padding: 0.35em 0.7em; border: 1px solid #ccd3dc; text-align: left; vertical-align: top }
img { max-width: 100%; border: 1px solid #ccd3dc }`;

const markdown = new Marked(gfmHeadingId(), {
  walkTokens(token) {
    if (token.type === "link" && !token.href.includes("://")) token.href = htmlName(token.href);
  },
});

function htmlName(path) {
  return path.replace(/\.md(?=#|$)/, ".html");
}

/** Takes and returns a file's name and content. A file that is not Markdown comes back as it is. */
export function asWebPage([name, content]) {
  if (!name.endsWith(".md")) return [name, content];
  const body = markdown.parse(String(content));
  const title = /<h1.*?>(.*?)<\/h1>/.exec(body)[1].replace(/<.*?>/g, "");
  const head = `<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>${title}</title>`;
  return [htmlName(name), `${head}\n<style>\n${STYLE}\n</style>\n${body}`];
}
