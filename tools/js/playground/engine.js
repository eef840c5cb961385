// The worker, as the page sees it.

/** @typedef {import("./worker.js").Tasks} Tasks */

export class Cancelled extends Error {}

/** @type {Map<number, { resolve: (result: any) => void, reject: (error: Error) => void }>} */
const waiting = new Map();
/** @type {Worker | undefined} */
let worker;
let requests = 0;

/** @param {Error} error */
function stop(error) {
  worker?.terminate();
  worker = undefined;
  for (const { reject } of waiting.values()) reject(error);
  waiting.clear();
}

function start() {
  const started = new Worker("worker.js", { type: "module" });
  started.onmessage = ({ data: { id, result, error } }) => {
    if (error === undefined) waiting.get(id)?.resolve(result);
    else waiting.get(id)?.reject(new Error(error));
    waiting.delete(id);
  };
  started.onerror = () => stop(new Error("The engine did not start. Serve this folder over HTTP."));
  return started;
}

/** Ends all the work that is under way. The next request starts a new worker. */
export function cancel() {
  if (waiting.size > 0) stop(new Cancelled("Cancelled"));
}

/**
 * @template {keyof Tasks} T
 * @param {T} task
 * @param {Parameters<Tasks[T]>[0]} argument
 * @returns {Promise<Awaited<ReturnType<Tasks[T]>>>}
 */
export function ask(task, argument) {
  return new Promise((resolve, reject) => {
    requests += 1;
    waiting.set(requests, { resolve, reject });
    (worker ??= start()).postMessage({ id: requests, task, argument });
  });
}
