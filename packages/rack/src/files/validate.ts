import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import { InputError, type Problem } from "../base/input-error.js";
import { separatorHint } from "../base/separators.js";
import { nearest } from "../base/suggest.js";
import { NO_VALUE_HINT, partKeyFromValue } from "./point-schema.js";
import { respelled, respellings } from "./respell.js";
import type { KeyPath, YamlSource } from "./yaml-source.js";

type Issue = z.core.$ZodIssue;

const KINDS_OF_VALUE: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text (put it in quotes)",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a set of keys and values",
  record: "a set of keys and values",
};

/** Checks a YAML value against a schema, and reports every problem with its line. */
export function validate<Output>(
  schema: z.ZodType<Output>,
  { value, locate }: YamlSource,
  name?: string,
): Output {
  // A file is read once, so compiling a parser for it would cost more than it saves.
  // An issue with no message of its own is worded below, because a union's branches do not know their whole path.
  const result = schema.safeParse(value, { error: () => "", reportInput: true, jitless: true });
  if (result.success) return result.data;
  const changes = result.error.issues.flatMap((issue) => respellings(issue));
  const mended = changes.length > 0 ? respelled(value, changes) : value;
  if (!isDeepStrictEqual(mended, value)) return validate(schema, { value: mended, locate }, name);
  const problems = result.error.issues
    .flatMap((issue) => flatten(issue, []))
    .map(({ path, issue, message }): Problem => ({
      ...locate(path),
      message: message
        ? withHint(message, issue, path)
        : `${subject(name ? [name, ...path] : path)} ${inPlainWords(issue)}`,
    }));
  throw new InputError(problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)));
}

function withHint(message: string, { code, input }: Issue, path: KeyPath): string {
  if (code !== "invalid_union") return message;
  const key = String(path.at(-1));
  const remedy = input === null && message.endsWith(NO_VALUE_HINT) && partKeyFromValue(key);
  return remedy ? `"${key}" is read as a point with no value. ${remedy}` : message + separatorHint(input);
}

function subject(path: KeyPath): string {
  const key = path.findLast((step) => typeof step === "string");
  if (key === undefined) return "The file";
  return key === path.at(-1) ? `"${key}"` : `Each item of "${key}"`;
}

function inPlainWords(issue: Issue): string {
  if (issue.input === undefined) return "is missing. Add it.";
  const found = issue.input === null ? "empty" : JSON.stringify(issue.input).slice(0, 60);
  switch (issue.code) {
    case "invalid_type":
      return `must be ${KINDS_OF_VALUE[issue.expected] ?? issue.expected}, not ${found}.${hintFor(issue)}`;
    case "too_small":
      return issue.origin === "number"
        ? `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}, not ${found}.`
        : "is empty. Fill it in, or remove it.";
    case "too_big":
      return issue.origin === "array"
        ? `has too many items. The most is ${issue.maximum}.`
        : `must be at most ${issue.maximum}, not ${found}.`;
    default:
      return `cannot be ${found}.`;
  }
}

function hintFor({ input, expected }: z.core.$ZodIssueInvalidType): string {
  const wantsKeys = expected === "object" || expected === "record";
  return wantsKeys && typeof input === "string" && /[:=]/.test(input)
    ? " Put a colon and a space between a key and its value."
    : separatorHint(input);
}

function flatten(issue: Issue, prefix: KeyPath): { path: KeyPath; issue: Issue; message: string }[] {
  const path = [...prefix, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const messages = issue.message.split("\n");
    return issue.keys.map((key, index) => ({ path: [...path, key], issue, message: messages[index]! }));
  }
  const inner =
    issue.code === "invalid_union" ? meantBranch(issue.errors) : issue.code === "invalid_key" && issue.issues;
  return inner ? inner.flatMap((each) => flatten(each, path)) : [{ path, issue, message: issue.message }];
}

/** Only `oneOf` has both names and a message of its own. */
function isMisspelt({ input, values, message }: z.core.$ZodIssueInvalidValue): boolean {
  const names = values.filter((value) => typeof value === "string");
  return message !== "" && nearest(String(input), names) !== undefined;
}

/** Of a union's branches, the one that the user came closest to. */
function meantBranch(branches: Issue[][]): Issue[] | undefined {
  const isOtherKind = (issue: Issue): boolean =>
    issue.path.length === 0 &&
    (issue.code === "invalid_type" ||
      (issue.code === "invalid_value" && !isMisspelt(issue)) ||
      (issue.code === "invalid_union" && meantBranch(issue.errors) === undefined));
  return branches.filter((issues) => !issues.some(isOtherKind)).toSorted((a, b) => a.length - b.length)[0];
}
