/** A list of cells that share a session. Its code, output and definitions are kept under its address. */

import { Cell, type Result } from "./cell.ts";
import { element } from "./dom.ts";
import { Engine } from "./engine.ts";
import type { Folder } from "./folder.ts";
import type { Failure } from "./protocol.ts";
import { recall, recallLarge, remember, rememberLarge } from "./storage.ts";

/** A session takes megabytes, so only those of the last few sheets are kept, and no huge one. */
const MOST_SESSIONS = 6;
const LARGEST_SESSION = 128 << 20;

interface SavedCell {
  id: number;
  code: string;
}

interface SavedSession {
  build: string;
  snapshot: ArrayBuffer;
  /** By the cells' ids. */
  results: Map<number, Result>;
}

export interface Workshop {
  module: Promise<WebAssembly.Module>;
  folder: Folder;
  /** Called when work begins and ends. */
  onBusy(isBusy: boolean): void;
}

export class Sheet {
  readonly element = element("div", { className: "cells" });
  readonly engine: Engine;
  readonly cells: Cell[] = [];
  readonly #address: string;
  readonly #original: string[];
  readonly #workshop: Workshop;
  readonly #queue: Cell[] = [];
  #isRunning = false;
  #isClosed = false;

  private constructor(address: string, original: string[], workshop: Workshop, session: SavedSession | null) {
    this.#address = address;
    this.#original = original.length > 0 ? original : [""];
    this.#workshop = workshop;
    this.engine = new Engine(workshop.module, workshop.folder, session?.snapshot ?? null);
    this.#fill(recall<SavedCell[]>(`sheet:${address}`));
    for (const cell of this.cells) cell.result = session?.results.get(cell.id) ?? cell.result;
  }

  /** As it was left, or else with the original code. Nothing runs. */
  static async open(address: string, original: string[], workshop: Workshop): Promise<Sheet> {
    const session = await recallLarge<SavedSession>(`session:${address}`);
    return new Sheet(address, original, workshop, session?.build === BUILD ? session : null);
  }

  get code(): string[] {
    return this.cells.map((cell) => cell.editor.code).filter((code) => code.trim());
  }

  /** A failure drops the cells that are waiting. */
  async run(cells: Cell[]): Promise<void> {
    for (const cell of cells.filter((cell) => !this.#queue.includes(cell))) {
      cell.isWaiting = true;
      this.#queue.push(cell);
    }
    if (this.#isRunning) return;
    this.#isRunning = true;
    this.#workshop.onBusy(true);
    for (let cell = this.#queue.shift(); cell; cell = this.#queue.shift()) {
      const failure = await cell.run();
      if (this.#isClosed) return;
      if (failure) this.#dropQueue();
      if (failure?.kind === "error") cell.element.scrollIntoView({ block: "nearest" });
      await this.#saveSession();
      cell.isWaiting = this.#queue.includes(cell);
    }
    this.#isRunning = false;
    if (this.#isClosed) return;
    this.#workshop.onBusy(false);
    // A new ring changes which names are variables.
    for (const cell of this.cells) void cell.editor.colour();
  }

  /** Marks the first cell as an answer to an exercise. */
  async mark(exercise: string): Promise<Failure | null> {
    const { editor } = this.cells[0] as Cell;
    const { code } = editor;
    this.#workshop.onBusy(true);
    const failure = await this.engine.work("mark", { code, exercise }, () => {});
    if (!this.#isClosed) this.#workshop.onBusy(this.#isRunning);
    if (code === editor.code) editor.mark(failure);
    return failure;
  }

  stop(): void {
    this.#dropQueue();
    this.engine.stop();
  }

  /** Forgets all definitions and output. */
  async restart(): Promise<void> {
    this.#dropQueue();
    this.engine.reset();
    await this.#saveSession();
    for (const cell of this.cells) cell.clear();
  }

  /** Also forgets every edit. */
  async revert(): Promise<void> {
    await this.restart();
    for (const cell of this.cells.splice(0)) this.#discard(cell);
    remember(`sheet:${this.#address}`, null);
    this.#fill(null);
  }

  close(): void {
    this.#isClosed = true;
    this.#dropQueue();
    this.engine.reset();
    this.#workshop.onBusy(false);
    for (const cell of this.cells) this.#discard(cell);
  }

  append(): void {
    this.#insert(this.cells.length).editor.view.focus();
  }

  #fill(saved: SavedCell[] | null): void {
    const cells = saved?.length ? saved : this.#original.map((code, id) => ({ id, code }));
    for (const cell of cells) this.#insert(this.cells.length, cell);
  }

  #insert(position: number, saved?: SavedCell): Cell {
    const id = saved?.id ?? Math.max(Date.now(), ...this.cells.map((cell) => cell.id + 1));
    const after = (step: number): Cell | undefined => this.cells[this.cells.indexOf(cell) + step];
    const cell: Cell = new Cell(id, saved?.code ?? "", this.engine, {
      change: () => this.#saveCode(),
      run: () => void this.run([cell]),
      runAndGoOn: () => {
        const next = after(1) ?? this.#insert(this.cells.length);
        next.editor.view.focus();
        void this.run([cell]).then(() => {
          if (next.editor.view.hasFocus) cell.element.scrollIntoView({ block: "nearest" });
        });
      },
      leave: (step) => {
        after(step)?.editor.view.focus();
        return after(step) !== undefined;
      },
      insertBelow: () => this.#insert(this.cells.indexOf(cell) + 1).editor.view.focus(),
      remove: () => this.#remove(cell),
    });
    this.element.insertBefore(cell.element, this.cells[position]?.element ?? null);
    this.cells.splice(position, 0, cell);
    return cell;
  }

  #remove(cell: Cell): void {
    if (cell.editor.code.trim() && !confirm("Delete this cell and its code?")) return;
    const position = this.cells.indexOf(cell);
    if (this.#queue.includes(cell)) this.#queue.splice(this.#queue.indexOf(cell), 1);
    this.cells.splice(position, 1);
    this.#discard(cell);
    (this.cells[Math.max(position - 1, 0)] ?? this.#insert(0)).editor.view.focus();
    this.#saveCode();
  }

  #discard(cell: Cell): void {
    cell.editor.view.destroy();
    cell.element.remove();
  }

  #dropQueue(): void {
    for (const cell of this.#queue.splice(0)) cell.isWaiting = false;
  }

  #saveCode(): void {
    const cells: SavedCell[] = this.cells.map((cell) => ({ id: cell.id, code: cell.editor.code }));
    remember(`sheet:${this.#address}`, cells);
  }

  async #saveSession(): Promise<void> {
    const { snapshot } = this.engine;
    const results = new Map(this.cells.map((cell) => [cell.id, cell.result]));
    const isKept = snapshot !== null && snapshot.byteLength <= LARGEST_SESSION;
    const session: SavedSession | null = isKept ? { build: BUILD, snapshot, results } : null;
    const recent = [...new Set([this.#address, ...(recall<string[]>("sessions") ?? [])])];
    for (const address of recent.splice(MOST_SESSIONS)) void rememberLarge(`session:${address}`, null);
    remember("sessions", recent);
    await rememberLarge(`session:${this.#address}`, session);
  }
}
