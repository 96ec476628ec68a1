/** An instance of the WebAssembly module; `engine/src/bridge.rs` is the other side. */

import type { Bytes, FromWorker, Request } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  groeb_inbox(length: number): number;
  groeb_answer(): void;
}

export interface Surroundings {
  emit(message: FromWorker): void;
  isStopped(): boolean;
  read(name: string): Bytes | undefined;
  write(name: string, contents: Bytes): void;
}

const PAGE_BYTES = 1 << 16;

/** The spreadsheet reader's dependencies import a clock and random numbers, which only writing would need. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: source, name } of WebAssembly.Module.imports(module)) {
    const refuse = (): never => {
      throw new Error(`the page does not supply ${name}`);
    };
    imports[source] = { ...imports[source], [name]: refuse };
  }
  return imports;
}

export class Instance {
  readonly #exports: Exports;

  constructor(module: WebAssembly.Module, surroundings: Surroundings, snapshot: ArrayBuffer | null) {
    const text = (start: number, length: number): string => new TextDecoder().decode(this.#bytes(start, length));
    const page = {
      milliseconds: (): number => performance.now(),
      random: (): number => crypto.getRandomValues(new Uint32Array(1))[0] ?? 0,
      is_stopped: surroundings.isStopped,
      emit: (json: number, length: number): void => surroundings.emit(JSON.parse(text(json, length))),
      read_file: (name: number, length: number): boolean => {
        const contents = surroundings.read(text(name, length));
        if (contents) this.#deliver(contents);
        return contents !== undefined;
      },
      write_file: (name: number, nameLength: number, contents: number, length: number): void =>
        surroundings.write(text(name, nameLength), this.#bytes(contents, length).slice()),
    };
    this.#exports = new WebAssembly.Instance(module, { ...unusedImports(module), page }).exports as unknown as Exports;
    if (snapshot) {
      const { memory } = this.#exports;
      memory.grow((snapshot.byteLength - memory.buffer.byteLength) / PAGE_BYTES);
      new Uint8Array(memory.buffer).set(new Uint8Array(snapshot));
    }
  }

  /** The answer is the last thing emitted. */
  ask(request: Request): void {
    // Half a surrogate pair is no JSON to Rust.
    const whole = (_: string, value: unknown): unknown => (typeof value === "string" ? value.toWellFormed() : value);
    this.#deliver(new TextEncoder().encode(JSON.stringify(request, whole)));
    this.#exports.groeb_answer();
  }

  /** The whole session. It is valid only between requests, and only for the same build. */
  snapshot(): ArrayBuffer {
    return this.#exports.memory.buffer.slice(0);
  }

  /** Addresses arrive as signed integers. */
  #bytes(start: number, length: number): Bytes {
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length >>> 0);
  }

  #deliver(contents: Uint8Array): void {
    this.#bytes(this.#exports.groeb_inbox(contents.length), contents.length).set(contents);
  }
}
