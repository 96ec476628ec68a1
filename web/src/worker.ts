/** The worker in which code runs. It also keeps a flood of output from reaching the page. */

import { Instance } from "./module.ts";
import type { Bytes, FromWorker, Request, ToWorker } from "./protocol.ts";

const MOST_OUTPUTS = 300;
const MOST_PRINTED = 200_000;

let instance: Instance;
let files = new Map<string, Bytes>();
let job: Job;

function post(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

/**
 * A busy worker gets no messages, and shared memory needs headers that plain web space does not send.
 * But it can see whether the page has revoked a blob, which involves no network.
 */
function canRead(blob: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", blob, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

/** One request, and its output so far. */
class Job {
  answer: unknown;
  readonly written = new Map<string, Bytes>();
  readonly #lifeline: string | null;
  #hasSeenLifeline = false;
  #unsent = "";
  #printed = 0;
  #outputs = 0;
  #isCut = false;

  constructor(lifeline: string | null) {
    this.#lifeline = lifeline;
  }

  /** In a browser that never lets the blob be read, the page's last resort does the stopping. */
  isStopped(): boolean {
    const isAlive = this.#lifeline !== null && canRead(this.#lifeline);
    this.#hasSeenLifeline ||= isAlive;
    return this.#hasSeenLifeline && !isAlive;
  }

  take(message: FromWorker): void {
    if (message.kind === "answer") {
      this.answer = message.answer;
    } else if (message.kind === "progress") {
      this.flush();
      post(message);
    } else if (!this.#isCut) {
      this.#show(message);
    }
  }

  flush(): void {
    if (this.#unsent) post({ kind: "text", text: this.#unsent });
    this.#unsent = "";
    for (const [name, contents] of this.written) post({ kind: "written", name, contents });
    this.written.clear();
  }

  #show(message: FromWorker): void {
    if (message.kind === "text") {
      this.#unsent += message.text.slice(0, MOST_PRINTED - this.#printed);
      this.#printed += message.text.length;
    } else {
      this.flush();
      post(message);
      this.#outputs += 1;
    }
    if (this.#printed > MOST_PRINTED || this.#outputs >= MOST_OUTPUTS) {
      this.#isCut = true;
      this.flush();
      post({ kind: "note", text: 'further output of this cell is not shown; write("result.gb", value) keeps all' });
    }
  }
}

function answer(request: Request): void {
  instance.ask(request);
  job.flush();
  if (request.kind === "run") {
    const snapshot = instance.snapshot();
    post({ kind: "answer", answer: job.answer, snapshot }, [snapshot]);
  } else {
    post({ kind: "answer", answer: job.answer });
  }
}

function start(module: WebAssembly.Module, snapshot: ArrayBuffer | null): Instance {
  const surroundings = {
    emit: (message: FromWorker): void => job.take(message),
    isStopped: (): boolean => job.isStopped(),
    read: (name: string): Bytes | undefined => files.get(name),
    write: (name: string, contents: Bytes): void => {
      files.set(name, contents);
      job.written.set(name, contents);
    },
  };
  return new Instance(module, surroundings, snapshot);
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === "start") {
    instance = start(data.module, data.snapshot);
  } else if (data.kind === "files") {
    files = new Map(data.files);
  } else {
    job = new Job(data.lifeline);
    try {
      answer(data.request);
    } catch (reason) {
      job.flush();
      post({ kind: "crash", reason: String(reason) });
    }
  }
});
