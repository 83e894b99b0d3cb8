import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, extname, join, parse } from "node:path";
import { InputError } from "../base/input-error.js";
import { nearest } from "../base/suggest.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder. Check the spelling of the path.",
  ENOTDIR: "part of the path is a file, not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission denied. Check the permissions of the file and its folder.",
  EPERM: "permission denied. Check the permissions of the file and its folder.",
  EEXIST: "it already exists, and is never overwritten. Choose another name.",
  EROFS: "the disk is read-only. Choose another place.",
  ENOSPC: "the disk is full. Free some space, or choose another place.",
  EDQUOT: "your share of the disk is full. Free some space, or choose another place.",
  EFBIG: "it would be larger than the disk allows a file to be. Choose another place.",
  EBUSY: "another program has it open. Close it there.",
};

/** Runs a file operation, and turns the operating system's refusal into an error in plain words. */
export function withFile<Result>(file: string, verb: "read" | "write", operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    throw fileError(file, verb, error as NodeJS.ErrnoException);
  }
}

export function fileError(
  file: string,
  verb: "read" | "write",
  { code = "", message }: NodeJS.ErrnoException,
): InputError {
  const cause = (code === "ENOENT" && whyMissing(file, verb)) || (CAUSES[code] ?? message);
  return new InputError(`Cannot ${verb} ${file}: ${cause}`);
}

export const HIDDEN_TXT = 'Notepad adds ".txt", and Explorer hides it. Rename the file without the ".txt".';

function whyMissing(file: string, verb: "read" | "write"): string | undefined {
  if (existsSync(`${file}.txt`)) return `no such file, but there is ${file}.txt. ${HIDDEN_TXT}`;
  const names = namesBeside(file);
  const fullNames = names.filter((name) => name.toLowerCase().startsWith(`${basename(file).toLowerCase()}.`));
  if (fullNames.length > 0)
    return `no such file, but its folder has ${fullNames.join(" and ")}. Type the name with its ending, which Explorer may hide.`;
  if (/[“”‘’]$/.test(file)) return "no such file. Curly quotes count as part of the name: use straight ones.";
  const meant = verb === "read" ? nearestFile(file, names) : undefined;
  return meant && `no such file. Did you mean "${join(dirname(file), meant)}"?`;
}

/** The name and the ending are compared apart, or a shared ending would make any two short names look alike. */
function nearestFile(file: string, names: readonly string[]): string | undefined {
  const { name: stem, ext } = parse(file.toLowerCase());
  const stemOf = (name: string): string => parse(name).name.toLowerCase();
  const ofKind = ext === "" ? [] : names.filter((name) => extname(name).toLowerCase() === ext);
  const nearStem = nearest(stem, ofKind.map(stemOf));
  if (nearStem !== undefined) return ofKind.find((name) => stemOf(name) === nearStem);
  const ofStem = names.filter((name) => stemOf(name) === stem);
  const nearEnding = nearest(ext, ofStem.map(extname));
  return ofStem.find((name) => extname(name) === nearEnding);
}

function namesBeside(file: string): string[] {
  try {
    return readdirSync(dirname(file)).sort();
  } catch {
    // The folder is missing too, or may not be listed, and the plain message fits both.
    return [];
  }
}
