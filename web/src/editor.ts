/** The editor of one cell. Colours and completions come from the engine, so the page has no grammar of its own. */

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  completionStatus,
  moveCompletionSelection,
  selectedCompletionIndex,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, type KeyBinding, keymap, placeholder } from "@codemirror/view";
import type { Engine } from "./engine.ts";
import type { Failure } from "./protocol.ts";

/** Shorter words are nearly always variables, and get no list unless it is asked for. */
const SHORTEST_COMPLETED = 2;

export interface EditorActions {
  change(): void;
  run(): void;
  runAndGoOn(): void;
  /** Moves to the cell before or after, and tells whether there is one. */
  leave(step: -1 | 1): boolean;
}

const setColours = StateEffect.define<DecorationSet>();
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((effect) => effect.is(setColours))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** Enter is left to make a new line, and Tab with no list open moves on, as anywhere on a page. */
function acceptWithTab(view: EditorView): boolean {
  if (completionStatus(view.state) !== "active") return false;
  if (selectedCompletionIndex(view.state) === null) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

function bindings(actions: EditorActions): KeyBinding[] {
  const handled = (action: () => void) => (): boolean => {
    action();
    return true;
  };
  const leaveAtEdge = (step: -1 | 1) => (view: EditorView) => {
    const cursor = view.state.selection.main;
    const edge = step < 0 ? 0 : view.state.doc.length;
    return cursor.empty && view.moveToLineBoundary(cursor, step > 0).head === edge && actions.leave(step);
  };
  return [
    { key: "Shift-Enter", run: handled(actions.runAndGoOn) },
    { key: "Mod-Enter", run: handled(actions.run) },
    { key: "Tab", run: acceptWithTab },
    { key: "ArrowUp", run: leaveAtEdge(-1) },
    { key: "ArrowDown", run: leaveAtEdge(1) },
  ];
}

export class Editor {
  readonly view: EditorView;
  readonly #engine: Engine;
  #isColouring = false;

  constructor(code: string, engine: Engine, actions: EditorActions) {
    this.#engine = engine;
    const extensions = [
      keymap.of([...bindings(actions), ...defaultKeymap, ...historyKeymap]),
      history(),
      bracketMatching(),
      colours,
      autocompletion({
        override: [(context) => this.#completions(context)],
        selectOnOpen: false,
        interactionDelay: 0,
        icons: false,
      }),
      placeholder("Type here, then press Shift+Enter or ▶"),
      EditorState.languageData.of(() => [{ commentTokens: { line: "#" } }]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Code" }),
      EditorView.updateListener.of((update) => {
        if (!update.docChanged) return;
        this.mark(null);
        void this.colour();
        actions.change();
      }),
    ];
    this.view = new EditorView({ doc: code, extensions });
    void this.colour();
  }

  get code(): string {
    return this.view.state.doc.toString();
  }

  /** Underlines the place of a failure. */
  mark(failure: Failure | null): void {
    const marks = [];
    if (failure?.kind === "error" && failure.range) {
      const [from, to] = failure.range;
      marks.push({ from, to, severity: "error" as const, message: [failure.message, ...failure.hints].join("\n") });
    }
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  async colour(): Promise<void> {
    if (this.#isColouring) return;
    this.#isColouring = true;
    const { code } = this;
    const tokens = (await this.#engine.ask("highlight", { code })) ?? [];
    this.#isColouring = false;
    if (code !== this.code) return this.colour();
    const marks = tokens.map(({ from, to, role }) => Decoration.mark({ class: `token-${role}` }).range(from, to));
    this.view.dispatch({ effects: setColours.of(Decoration.set(marks)) });
  }

  async #completions(context: CompletionContext): Promise<CompletionResult | null> {
    const code = context.state.sliceDoc(0, context.pos);
    const line = code.slice(code.lastIndexOf("\n") + 1).replace(/"(\\.|[^"\\])*"/g, "");
    if (/["#]/.test(line)) return null;
    const answer = await this.#engine.ask("complete", { code });
    if (!answer) return null;
    const isField = code[answer.from - 1] === ".";
    if (!context.explicit && !isField && context.pos - answer.from < SHORTEST_COMPLETED) return null;
    const options = answer.options.map(({ name, signature }) => ({
      label: name,
      detail: isField ? "" : (signature?.slice(signature.indexOf("(")) ?? ""),
    }));
    return { from: answer.from, options };
  }
}
