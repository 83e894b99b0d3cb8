import { existsSync, readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { InputError } from "../base/input-error.js";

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
  const cause = (code === "ENOENT" && whyMissing(file)) || (CAUSES[code] ?? message);
  return new InputError(`Cannot ${verb} ${file}: ${cause}`);
}

export const HIDDEN_TXT = 'Notepad adds ".txt", and Explorer hides it. Rename the file without the ".txt".';

function whyMissing(file: string): string | undefined {
  if (existsSync(`${file}.txt`)) return `no such file, but there is ${file}.txt. ${HIDDEN_TXT}`;
  const fullNames = namesWithEnding(file);
  if (fullNames.length > 0)
    return `no such file, but its folder has ${fullNames.join(" and ")}. Type the name with its ending, which Explorer may hide.`;
  return /[“”‘’]$/.test(file)
    ? "no such file. Curly quotes count as part of the name: use straight ones."
    : undefined;
}

function namesWithEnding(file: string): string[] {
  const start = `${basename(file).toLowerCase()}.`;
  try {
    return readdirSync(dirname(file))
      .filter((name) => name.toLowerCase().startsWith(start))
      .sort();
  } catch {
    // The folder is missing too, or may not be listed, and the plain message fits both.
    return [];
  }
}
