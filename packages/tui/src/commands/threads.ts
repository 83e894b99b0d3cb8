import { availableParallelism } from "node:os";
import { Worker, type WorkerOptions } from "node:worker_threads";
import { defer, finalize, from, mergeMap, Observable, take, tap } from "rxjs";
import { CREW, type Job, type SharedJob, sharedWords } from "./jobs.js";

/** Each thread loads the program for itself, so more than eight would cost more than they save. */
export const THREAD_COUNT = Math.min(availableParallelism(), 8);

const WORKER_SCRIPT = new URL("./worker.js", import.meta.url);

/** What a job posts from a thread of its own. Subscribing starts the thread, and unsubscribing stops it. */
export function inThread<Input, Message>(
  { name, script = WORKER_SCRIPT }: Job<Input, Message>,
  input: NoInfer<Input>,
  options?: WorkerOptions,
): Observable<Message> {
  return defer(() => {
    const worker = startThread(script, { ...options, workerData: { name, input } });
    return messagesOf<Message>(worker).pipe(finalize(() => void worker.terminate()));
  });
}

/** The threads for shared jobs, by their script. They stay for the next job, since a new thread would have to load and optimise its code again. */
const crews = new Map<URL, Worker[]>();

/** Shares the items among all cores, one job at a time. The results are in the order of the items, whichever thread ran each. */
export async function onAllCores<Input, Item, Result>(
  { name, script = WORKER_SCRIPT }: SharedJob<Input, Item, Result>,
  input: NoInfer<Input>,
  items: readonly Item[],
  onProgress: (done: number, total: number) => void,
): Promise<Result[]> {
  const crew = crews.get(script) ?? [];
  crews.set(script, crew);
  while (crew.length < Math.min(THREAD_COUNT, items.length))
    crew.push(startThread(script, { workerData: { name: CREW } }));
  const results: Result[] = [];
  const order = { name, input: { ...input, items, next: sharedWords(1) } };
  let done = 0;
  await from(crew.slice(0, items.length))
    .pipe(
      tap((worker) => worker.postMessage(order)),
      mergeMap((worker) => messagesOf<[number, Result]>(worker)),
      take(items.length),
    )
    .forEach(([index, result]) => {
      results[index] = result;
      onProgress(++done, items.length);
    });
  return results;
}

/** Only the first thread to fail is heard, and the errors of the others must not end the process before it is reported. */
function startThread(script: URL, options: WorkerOptions): Worker {
  return new Worker(script, options).on("error", () => {});
}

/** A thread keeps the process alive only while somebody listens to it. */
function messagesOf<Message>(worker: Worker): Observable<Message> {
  return new Observable((subscriber) => {
    const onMessage = (message: Message): void => subscriber.next(message);
    const onError = (error: Error): void => subscriber.error(error);
    const onExit = (code: number): void =>
      code === 0 ? subscriber.complete() : onError(new Error(`A worker thread stopped with status ${code}.`));
    worker.on("message", onMessage).on("error", onError).on("exit", onExit).ref();
    return () => worker.off("message", onMessage).off("error", onError).off("exit", onExit).unref();
  });
}
