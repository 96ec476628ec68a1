/** What an address opens: the user's worksheet, a link's code, an example, a file or an exercise. */

import { splitHandout } from "./course.ts";
import type { Folder } from "./folder.ts";
import { decodeCells } from "./link.ts";
import type { Exercise } from "./protocol.ts";

export interface Contents {
  /** The key under which work on it is kept. */
  address: string;
  kind: string;
  title: string;
  introduction: string[];
  cells: string[];
  exercise?: Exercise;
}

export const WORKSHEET: Contents = {
  address: "",
  kind: "Worksheet",
  title: "Polynomial equations, solved exactly",
  introduction: [
    "Change the code and run it with ▶ or Shift+Enter. It runs in your browser, and your work stays there.",
  ],
  cells: [
    "solve(x^2 + y^2 = 4, y = x + 1)",
    "ring R = QQ[x, y]\nI = ideal(x^2 + y^2 - 5, x*y - 2)\ndraw(I)",
    "# A Gröbner basis, step by step.\nexplain(gb(I, lex))",
    "help",
  ],
};

/** A script's paragraphs. One that is indented continues a block. */
function paragraphs(script: string): string[] {
  return script
    .replaceAll("\r\n", "\n")
    .trim()
    .split(/\n{2,}(?=[^\s)\]}])/);
}

export const EXAMPLE_NAMES = Object.keys(EXAMPLES)
  .filter((file) => file.endsWith(".gb"))
  .map((file) => file.slice(0, -".gb".length));

export function exampleTitle(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");
}

function example(name: string): Contents | null {
  if (!EXAMPLE_NAMES.includes(name)) return null;
  const [, comments = "", script = ""] = /^((?:#[^\n]*\n)*)(.*)$/s.exec(EXAMPLES[`${name}.gb`] ?? "") ?? [];
  const introduction = [
    comments.replace(/^# ?/gm, "").replaceAll("\n", " ").trim(),
    "Press Run all, or run the cells from the top.",
  ];
  return {
    address: `example=${name}`,
    kind: "Example",
    title: exampleTitle(name),
    introduction,
    cells: paragraphs(script),
  };
}

function exercise(name: string, course: Exercise[]): Contents | null {
  const position = course.findIndex((exercise) => exercise.name === name);
  const exercise = course[position];
  if (!exercise) return null;
  const { statement, code } = splitHandout(exercise);
  return {
    address: `exercise=${name}`,
    kind: `Exercise ${position + 1} of ${course.length}`,
    title: exercise.title,
    introduction: statement,
    cells: [code],
    exercise,
  };
}

async function link(packed: string): Promise<Contents | null> {
  const cells = await decodeCells(packed);
  const introduction = [
    "This code came from a link. It runs only when you run it, and your own worksheet is untouched.",
  ];
  return cells && { address: `code=${packed}`, kind: "From a link", title: "Shared worksheet", introduction, cells };
}

function file(name: string, folder: Folder): Contents | null {
  const script = folder.text(name);
  if (script === null) return null;
  // Edits belong to these contents, so that a new file of the same name shows as it is.
  const checksum = [...script].reduce((sum, c) => (Math.imul(sum, 31) + c.charCodeAt(0)) >>> 0, 0);
  const introduction = ["Edits here do not change the file."];
  return { address: `file=${name}:${checksum}`, kind: "File", title: name, introduction, cells: paragraphs(script) };
}

/** Null if the address leads nowhere. */
export async function contentsAt(hash: string, course: Promise<Exercise[]>, folder: Folder): Promise<Contents | null> {
  const [[key, value] = ["", ""]] = new URLSearchParams(hash.slice(1));
  switch (key) {
    case "":
      return WORKSHEET;
    case "code":
      return link(value);
    case "example":
      return example(value);
    case "exercise":
      return exercise(value, await course);
    case "file":
      return file(value, folder);
    default:
      return null;
  }
}
