/** A session, as the page sees it: requests take turns in a worker, which is replaced if it hangs or crashes. */

import type { Folder } from "./folder.ts";
import type { Answers, Failure, Files, FromWorker, Output, Progress, Request, Requests, ToWorker } from "./protocol.ts";

/** Work that has not heeded a stop after so many milliseconds loses its worker. */
const PATIENCE = 700;
const GZIP_MAGIC = 0x1f;

type Listener = (event: Output | Progress) => void;

interface Call {
  request: Request;
  listener: Listener;
  /** The names of the files that it has written. */
  written: Set<string>;
  settle(answer: unknown): void;
}

/** The file is compressed, since many servers would not compress it; and some unpack it on the way. */
export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch(`groeb.wasm.gz?${BUILD}`);
  if (!response.ok) throw new Error(`the server answers ${response.status}`);
  const file = await response.blob();
  const [first] = new Uint8Array(await file.slice(0, 1).arrayBuffer());
  const bytes = first === GZIP_MAGIC ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

function failure(kind: Failure["kind"], message: string, ...hints: string[]): Failure {
  return { kind, message, hints, report: "", range: null };
}

export class Engine {
  /** The session after the last run that came to an end. */
  snapshot: ArrayBuffer | null;
  readonly #module: Promise<WebAssembly.Module>;
  readonly #folder: Folder;
  readonly #waiting: Call[] = [];
  #worker: Worker | null = null;
  #sentFiles: Files | null = null;
  #current: Call | null = null;
  #lifeline: string | null = null;

  constructor(module: Promise<WebAssembly.Module>, folder: Folder, snapshot: ArrayBuffer | null) {
    this.#module = module;
    this.#folder = folder;
    this.snapshot = snapshot;
  }

  /** Runs code or marks it, and tells what went wrong, if anything did. */
  work<Kind extends "run" | "mark">(kind: Kind, request: Requests[Kind], listener: Listener): Promise<Failure | null> {
    return this.#enqueue({ kind, ...request } as Request, listener) as Promise<Failure | null>;
  }

  /** The answer is null if the engine cannot give one. */
  async ask<Kind extends "complete" | "highlight" | "course">(
    kind: Kind,
    request: Requests[Kind],
  ): Promise<Answers[Kind] | null> {
    const answer = await this.#enqueue({ kind, ...request } as Request, () => {});
    return answer && !("message" in (answer as object)) ? (answer as Answers[Kind]) : null;
  }

  stop(): void {
    const isWork = (call: Call): boolean => call.request.kind === "run" || call.request.kind === "mark";
    for (const call of this.#waiting.splice(0)) {
      if (isWork(call)) call.settle(failure("stopped", "interrupted"));
      else this.#waiting.push(call);
    }
    const call = this.#current;
    if (!call || !isWork(call)) return;
    this.#dropLifeline();
    setTimeout(() => {
      if (this.#current !== call) return;
      this.#abandon(failure("stopped", "interrupted", "what this cell had defined so far is undone"));
    }, PATIENCE);
  }

  /** Ends all work, and forgets every definition. */
  reset(): void {
    const calls = this.#waiting.splice(0);
    this.snapshot = null;
    this.#abandon(failure("stopped", "interrupted"));
    for (const call of calls) call.settle(failure("stopped", "interrupted"));
  }

  #enqueue(request: Request, listener: Listener): Promise<unknown> {
    return new Promise((settle) => {
      this.#waiting.push({ request, listener, written: new Set(), settle });
      void this.#advance();
    });
  }

  async #advance(): Promise<void> {
    let module: WebAssembly.Module;
    try {
      module = await this.#module;
    } catch (reason) {
      const hint = "reload the page; it must come from a web server, and needs a browser with WebAssembly";
      this.#waiting.shift()?.settle(failure("error", `the engine could not be loaded (${reason})`, hint));
      return;
    }
    if (this.#current) return;
    this.#current = this.#waiting.shift() ?? null;
    if (!this.#current) return;
    this.#worker ??= this.#spawn(module);
    if (this.#sentFiles !== this.#folder.readable) {
      this.#sentFiles = this.#folder.readable;
      this.#post({ kind: "files", files: this.#sentFiles });
    }
    const { request } = this.#current;
    this.#lifeline = request.kind === "run" ? URL.createObjectURL(new Blob()) : null;
    this.#post({ kind: "request", request, lifeline: this.#lifeline });
  }

  #spawn(module: WebAssembly.Module): Worker {
    const worker = new Worker(`worker.js?${BUILD}`);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.#receive(data);
    worker.onerror = (event) => this.#receive({ kind: "crash", reason: event.message ?? "its worker did not start" });
    worker.postMessage({ kind: "start", module, snapshot: this.snapshot } satisfies ToWorker);
    this.#sentFiles = null;
    return worker;
  }

  #post(message: ToWorker): void {
    this.#worker?.postMessage(message);
  }

  #receive(message: FromWorker): void {
    if (message.kind === "answer") {
      this.snapshot = message.snapshot ?? this.snapshot;
      this.#finish(message.answer);
    } else if (message.kind === "crash") {
      const hint = "the definitions from before this cell are kept; the installed program has far more room";
      this.#abandon(failure("error", `groeb ran out of room here, or has a bug (${message.reason})`, hint));
    } else if (message.kind === "written") {
      this.#folder.put(message.name, message.contents);
      this.#current?.written.add(message.name);
    } else {
      this.#current?.listener(message);
    }
  }

  /** The next call starts a worker from the snapshot. */
  #abandon(outcome: Failure): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = null;
    this.#finish(outcome);
  }

  #finish(answer: unknown): void {
    this.#dropLifeline();
    const written = [...(this.#current?.written ?? [])].join(", ");
    if (written) this.#current?.listener({ kind: "note", text: `now under Files: ${written}` });
    this.#current?.settle(answer);
    this.#current = null;
    void this.#advance();
  }

  #dropLifeline(): void {
    if (this.#lifeline) URL.revokeObjectURL(this.#lifeline);
    this.#lifeline = null;
  }
}
