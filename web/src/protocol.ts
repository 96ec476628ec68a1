/** What passes between the page, the worker and the module in `engine/`. Positions count units of UTF-16. */

export interface Requests {
  run: { code: string; width: number };
  mark: { code: string; exercise: string };
  /** The code ends at the cursor. */
  complete: { code: string };
  highlight: { code: string };
  course: Record<never, never>;
}

export interface Answers {
  run: Failure | null;
  mark: Failure | null;
  complete: { from: number; options: { name: string; signature: string | null }[] };
  highlight: { from: number; to: number; role: string }[];
  course: Exercise[];
}

export type Request = { [Kind in keyof Requests]: { kind: Kind } & Requests[Kind] }[keyof Requests];

export interface Exercise {
  name: string;
  title: string;
  handout: string;
  hints: string[];
  solution: string | null;
}

export interface Failure {
  kind: "error" | "stopped";
  message: string;
  hints: string[];
  /** With the line of code and the calls that led there. */
  report: string;
  range: [number, number] | null;
}

/** Something to show under a cell. `html` is made by the engine, which escapes all text in it. */
export type Output =
  | { kind: "text" | "note"; text: string }
  | { kind: "value"; text: string; latex: string | null; html: string | null }
  | { kind: "steps"; text: string; html: string }
  | { kind: "picture"; svg: string }
  | Failure;

export interface Progress {
  kind: "progress";
  seconds: number;
  activity: string;
}

export type Bytes = Uint8Array<ArrayBuffer>;
export type Files = ReadonlyMap<string, Bytes>;

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module; snapshot: ArrayBuffer | null }
  | { kind: "files"; files: Files }
  /** The work goes on while `lifeline`, the address of a blob, can be read. */
  | { kind: "request"; request: Request; lifeline: string | null };

export type FromWorker =
  | Output
  | Progress
  | { kind: "written"; name: string; contents: Bytes }
  | { kind: "answer"; answer: unknown; snapshot?: ArrayBuffer }
  /** The module's memory is no longer of use. */
  | { kind: "crash"; reason: string };
