import {
  Document,
  isCollection,
  isScalar,
  type ToStringOptions,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import wrapAnsi from "wrap-ansi";
import { printable } from "../base/printable.js";

const COMMENT_WIDTH = 106;
const FLOW_WIDTH = 90;

/** Makes a node's `comment` or `commentBefore`. Whatever a user's text holds, it stays inside the comment. */
export function commentOf(paragraphs: readonly string[]): string {
  return paragraphs
    .flatMap((paragraph) => wrapAnsi(printable(paragraph), COMMENT_WIDTH).split("\n"))
    .map((text) => ` ${text}`)
    .join("\n");
}

export function commentText(paragraphs: readonly string[]): string {
  return paragraphs.length > 0 ? `${commentOf(paragraphs).replace(/^/gm, "#").replace(/ $/gm, "")}\n` : "";
}

/** Makes a node's `comment`, for the end of its line. */
export function remarkOf(text: string): string | null {
  return text.trim() === "" ? null : ` ${printable(text).replace(/\s+/g, " ").trim()}`;
}

export function documentOf(value: unknown): Document {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key }) {
      if (isScalar(key) && /^(0|[1-9]\d{0,8})$/.test(String(key.value))) key.value = Number(key.value);
    },
  });
  return document;
}

/** Each collection at least `depth` deep goes on one line, if it fits there and holds no comment. */
export function yamlText(
  heading: readonly string[],
  document: Document,
  depth: number,
  layout: ToStringOptions = {},
): string {
  const fits = (node: YAMLMap | YAMLSeq): boolean => {
    let hasComment = false;
    visit(node, {
      Node: (_, one) => void (hasComment ||= one !== node && Boolean(one.comment ?? one.commentBefore)),
    });
    return !hasComment && (node.items.every(isScalar) || JSON.stringify(node).length <= FLOW_WIDTH);
  };
  visit(document, {
    Collection(_, node, path) {
      if (path.filter(isCollection).length >= depth && fits(node)) node.flow = true;
    },
  });
  return (
    commentText(heading) +
    document.toString({ lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true, ...layout })
  );
}
