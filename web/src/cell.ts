/** A piece of code, with what it showed when it last ran. */

import { element, signButton } from "./dom.ts";
import { Editor, type EditorActions } from "./editor.ts";
import type { Engine } from "./engine.ts";
import { rendered } from "./output.ts";
import type { Failure, Output, Progress } from "./protocol.ts";

/** Work that is shorter than this shows no progress. */
const QUIET_SECONDS = 0.5;
const NARROWEST = 40;

export interface CellActions extends EditorActions {
  insertBelow(): void;
  remove(): void;
}

/** Output, and the code that gave it. */
export interface Result {
  code: string;
  outputs: Output[];
}

export class Cell {
  readonly id: number;
  readonly editor: Editor;
  readonly element: HTMLElement;
  #result: Result = { code: "", outputs: [] };
  readonly #engine: Engine;
  readonly #shown = element("div", { className: "outputs", ariaLive: "polite" });
  readonly #progress = element("p", { className: "progress" });

  constructor(id: number, code: string, engine: Engine, actions: CellActions) {
    this.id = id;
    this.#engine = engine;
    this.editor = new Editor(code, engine, {
      ...actions,
      change: () => {
        this.#showState();
        actions.change();
      },
    });
    const tools = element(
      "div",
      { className: "tools" },
      signButton("+", "Add a cell below", actions.insertBelow),
      signButton("×", "Delete this cell", actions.remove, "remove"),
    );
    const run = signButton("", "Run this cell", actions.run, "run");
    const input = element("div", { className: "input" }, run, this.editor.view.dom, tools);
    this.element = element("div", { className: "cell" }, input, this.#shown, this.#progress);
  }

  set isWaiting(isWaiting: boolean) {
    this.element.classList.toggle("waiting", isWaiting);
  }

  async run(): Promise<Failure | null> {
    const { code } = this.editor;
    const width = Math.max(NARROWEST, Math.floor(this.#shown.clientWidth / this.editor.view.defaultCharacterWidth) - 8);
    this.result = { code, outputs: [] };
    const failure = await this.#engine.work("run", { code, width }, (event) => this.#take(event));
    this.#progress.textContent = "";
    if (failure) this.#take(failure);
    this.#showState();
    if (code === this.editor.code) this.editor.mark(failure);
    return failure;
  }

  get result(): Result {
    return this.#result;
  }

  set result(result: Result) {
    this.#result = result;
    this.#shown.replaceChildren(...result.outputs.map(rendered));
    this.#showState();
  }

  clear(): void {
    this.result = { code: "", outputs: [] };
  }

  #showState(): void {
    const { code, outputs } = this.#result;
    this.element.classList.toggle("edited", code === "" || code !== this.editor.code);
    this.element.classList.toggle(
      "failed",
      outputs.some((output) => "message" in output),
    );
  }

  #take(event: Output | Progress): void {
    const last = this.#result.outputs.at(-1);
    if (event.kind === "progress") {
      if (event.seconds > QUIET_SECONDS)
        this.#progress.textContent = `${event.seconds.toFixed(1)} s  ${event.activity}`;
    } else if (event.kind === "text" && last?.kind === "text") {
      last.text += event.text;
      this.#shown.lastElementChild?.append(event.text);
    } else {
      this.#result.outputs.push(event);
      this.#shown.append(rendered(event));
    }
  }
}
