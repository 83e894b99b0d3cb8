import { createHash } from "node:crypto";
import { Session } from "node:inspector";
import { CompiledProgram, Program } from "@mvi71/plc-sim";

const isObject = (value) => (typeof value === "object" && value !== null) || typeof value === "function";
const isCode = (value) => value instanceof Program || value instanceof CompiledProgram;

/** What an object holds, by name. It is written apart from the snapshot that it judges. */
function slotsOf(object): Map<string, unknown> {
  if (ArrayBuffer.isView(object)) return new Map([["bytes", createHash("md5").update(object).digest("hex")]]);
  if (object instanceof Map || object instanceof Set)
    return new Map([...object.entries()].flat().map((value, at) => [`(entry ${at >> 1}.${at & 1})`, value]));
  const fields = Object.entries(Object.getOwnPropertyDescriptors(object));
  return new Map(fields.flatMap(([key, { value }]) => (value === undefined ? [] : [[key, value]])));
}

/** One line for each field that can be reached from the root, so that two racks can be compared whole. */
export function describeFields(root: object, isLeftOut: (key: string) => boolean): string[] {
  const paths = new Map([[root, ""]]);
  const lines = [];
  for (const [object, path] of paths) {
    for (const [key, value] of [...slotsOf(object)].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (isLeftOut(key) || isCode(value)) continue;
      if (!isObject(value)) lines.push(`${path}.${key} = ${String(value)}`);
      else if (typeof value === "function") lines.push(`${path}.${key} is the function ${value.name}`);
      else if (paths.has(value)) lines.push(`${path}.${key} is ${paths.get(value)}`);
      else paths.set(value, `${path}.${key}`);
    }
  }
  return lines;
}

/** The variables that each function has closed over, which only V8's inspector can show. */
function variablesOf(functions: readonly unknown[]): Map<string, unknown>[] {
  const session = new Session();
  const ask = (method, parameters) => {
    let answer;
    session.post(method, { ...parameters, objectGroup: "heap" }, (_, result) => (answer = result));
    return answer;
  };
  const variables = [];
  session.connect();
  globalThis.heapProbe = { functions, variables };
  const { objectId } = ask("Runtime.evaluate", { expression: "heapProbe.functions" }).result;
  const elements = ask("Runtime.getProperties", { objectId, ownProperties: true }).result;
  for (const { value } of elements.slice(0, functions.length)) {
    const { internalProperties } = ask("Runtime.getProperties", {
      objectId: value.objectId,
      ownProperties: true,
    });
    const scopes = internalProperties?.find(({ name }) => name === "[[Scopes]]");
    const functionDeclaration = "function () { heapProbe.variables.push(this) }";
    if (scopes) ask("Runtime.callFunctionOn", { objectId: scopes.value.objectId, functionDeclaration });
    else variables.push([]);
  }
  delete globalThis.heapProbe;
  session.disconnect();
  return variables.map((scopes) => {
    const own = Array.from(scopes).filter(({ description }) => /^(Closure|Block)/.test(description));
    // The outermost closure of a CommonJS module, such as one of RxJS's, is the module itself.
    const entries = own.filter(({ object }) => !/_1\b|exports/.test(Object.keys(object).join()));
    return new Map(
      entries.flatMap(({ object }, depth) =>
        Object.entries(object).map(([name, value]) => [`(${depth})${name}`, value]),
      ),
    );
  });
}

function slotsOfAll(objects: readonly object[]): Map<string, unknown>[] {
  const variables = variablesOf(objects.filter((object) => typeof object === "function"));
  return objects.map((object) => (typeof object === "function" ? variables.shift() : slotsOf(object)));
}

/**
 * Notes everything that can be reached from the root, through closures too. The function that it returns gives
 * the path of whatever has another value by then.
 */
export function watchHeap(root: object, isLeftOut: (key: string, holder: object) => boolean): () => string[] {
  const paths = new Map([[root, ""]]);
  const before = [];
  while (before.length < paths.size) {
    const level = [...paths.keys()].slice(before.length);
    slotsOfAll(level).forEach((slots, at) => {
      before.push(slots);
      for (const [key, value] of slots)
        if (isObject(value) && !paths.has(value) && !isCode(value) && !isLeftOut(key, level[at]))
          paths.set(value, `${paths.get(level[at])}.${key}`);
    });
  }
  const objects = [...paths.keys()];
  return () =>
    slotsOfAll(objects).flatMap((slots, at) =>
      [...new Set([...slots.keys(), ...before[at].keys()])]
        .filter((key) => !isLeftOut(key, objects[at]) && !Object.is(slots.get(key), before[at].get(key)))
        .map((key) => `${paths.get(objects[at])}.${key}`),
    );
}
