/** The files that code can read: the user's, and behind those the examples and their data. */

import { download, element, notify, part, signButton } from "./dom.ts";
import type { Bytes, Files } from "./protocol.ts";
import { recallLarge, rememberLarge } from "./storage.ts";

const LARGEST_FILE = 100e6;
const KEY = "files";

const encoder = new TextEncoder();
const BUILT_IN = Object.entries(EXAMPLES).map(([name, text]) => [name, encoder.encode(text)] as const);

export class Folder {
  /** Replaced at each change. */
  readable: Files = new Map();
  readonly #own: Map<string, Bytes>;

  private constructor(own: Map<string, Bytes>) {
    this.#own = own;
    this.#refresh();
  }

  static async open(): Promise<Folder> {
    return new Folder((await recallLarge<Map<string, Bytes>>(KEY)) ?? new Map());
  }

  text(name: string): string | null {
    const contents = this.#own.get(name);
    return contents ? new TextDecoder().decode(contents) : null;
  }

  put(name: string, contents: Bytes): void {
    this.#own.set(name, contents);
    void this.#save();
  }

  /** Takes files that were dropped or chosen. */
  async add(files: File[]): Promise<void> {
    const remarks = [];
    for (const file of files) {
      try {
        if (file.size > LARGEST_FILE) throw new Error(`it is larger than ${LARGEST_FILE / 1e6} MB`);
        this.#own.set(file.name, new Uint8Array(await file.arrayBuffer()));
        const name = JSON.stringify(file.name);
        const use = file.name.endsWith(".gb") ? `Open it under Files, or import ${name}` : `Use read(${name})`;
        remarks.push(`Added ${file.name}. ${use}.`);
      } catch (reason) {
        remarks.push(`${file.name} was not added: ${(reason as Error).message}.`);
      }
    }
    await this.#save();
    notify(remarks.join(" "));
  }

  #save(): Promise<void> {
    this.#refresh();
    return rememberLarge(KEY, this.#own);
  }

  #refresh(): void {
    this.readable = new Map([...BUILT_IN, ...this.#own]);
    part("files").replaceChildren(...[...this.#own].map(([name, contents]) => this.#row(name, contents)));
  }

  #row(name: string, contents: Bytes): HTMLElement {
    const remove = (): void => {
      this.#own.delete(name);
      void this.#save();
      part("choose").focus();
    };
    return element(
      "li",
      {},
      name.endsWith(".gb")
        ? element("a", { href: `#file=${encodeURIComponent(name)}` }, name)
        : element("span", {}, name),
      signButton("↓", `Download ${name}`, () => download(name, contents)),
      signButton("×", `Remove ${name}`, remove),
    );
  }
}
