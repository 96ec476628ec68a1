/** The course: its list with the student's progress, and the check and hints of one exercise. */

import { button, element, part } from "./dom.ts";
import { failureBox } from "./output.ts";
import type { Exercise } from "./protocol.ts";
import type { Sheet } from "./sheet.ts";
import { recall, remember } from "./storage.ts";

const addressOf = (exercise: Exercise): string => `#exercise=${exercise.name}`;
const isPassed = (exercise: Exercise): boolean => recall(`passed:${exercise.name}`) === true;

export function listCourse(course: Exercise[]): void {
  const item = (exercise: Exercise): HTMLElement => {
    const link = element("a", { href: addressOf(exercise) }, exercise.title);
    if (isPassed(exercise))
      link.append(element("span", { className: "passed", role: "img", ariaLabel: "passed" }, "✓"));
    link.ariaCurrent = location.hash === addressOf(exercise) ? "page" : null;
    return element("li", {}, link);
  };
  const passed = course.filter(isPassed).length;
  part("course").replaceChildren(...course.map(item));
  part("course-count").textContent = `${passed} of ${course.length}`;
  Object.assign(part("course-progress"), { max: course.length, value: passed });
}

/** A handout opens with comments: its title, and then the statement. */
export function splitHandout(exercise: Exercise): { statement: string[]; code: string } {
  const lines = exercise.handout.trimEnd().split("\n");
  const start = lines.findIndex((line) => !line.startsWith("#"));
  const prose = lines.slice(1, start).map((line) => line.replace(/^# ?/, ""));
  const statement = prose
    .join("\n")
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.trim());
  // Long comments are broken for a wider window, and the editor wraps them itself.
  const code = lines
    .slice(start)
    .join("\n")
    .replace(/(?<=^#.{90,})\n# /gm, " ");
  return { statement: statement.filter(Boolean), code: code.trimStart() };
}

/** The buttons under an exercise, and what they bring up. The sheet's first cell is the submission. */
export class Tutor {
  readonly element: HTMLElement;
  readonly #course: Exercise[];
  readonly #exercise: Exercise;
  readonly #sheet: Sheet;
  readonly #verdict = element("div", { ariaLive: "polite" });
  readonly #hints = element("div", { ariaLive: "polite" });
  readonly #hintButton = button("", () => this.#showHints(this.#hintsShown + 1));

  constructor(course: Exercise[], exercise: Exercise, sheet: Sheet) {
    this.#course = course;
    this.#exercise = exercise;
    this.#sheet = sheet;
    const check = button("Check my answer", () => void this.#check(), { className: "primary" });
    const buttons = element("div", { className: "buttons" }, check, this.#hintButton, this.#nextLink("Skip"));
    this.element = element("div", { className: "tutor" }, buttons, this.#verdict, this.#hints);
    this.#showHints(this.#hintsShown);
    if (isPassed(exercise)) this.#congratulate("You have passed this one.");
  }

  get #hintsShown(): number {
    return recall<number>(`hints:${this.#exercise.name}`) ?? 0;
  }

  async #check(): Promise<void> {
    this.#verdict.replaceChildren();
    const failure = await this.#sheet.mark(this.#exercise.name);
    if (failure) {
      this.#verdict.replaceChildren(failureBox(failure, "Not yet:"));
    } else {
      remember(`passed:${this.#exercise.name}`, true);
      listCourse(this.#course);
      this.#congratulate("Correct.");
    }
  }

  #congratulate(text: string): void {
    const isFinished = this.#course.every(isPassed);
    const onward = isFinished ? "That completes the course." : this.#nextLink("Next exercise");
    const line = element("p", {}, element("strong", {}, text), " ", onward);
    this.#verdict.replaceChildren(element("div", { className: "box success" }, line));
  }

  /** After the last exercise comes the first that is not passed. */
  #nextLink(text: string): HTMLElement | string {
    const following = this.#course[this.#course.indexOf(this.#exercise) + 1];
    const next = following ?? this.#course.find((other) => other !== this.#exercise && !isPassed(other));
    return next ? element("a", { href: addressOf(next) }, text) : "";
  }

  /** The solution counts as one more, after the last. */
  #showHints(count: number): void {
    const { name, hints, solution } = this.#exercise;
    const box = (heading: string, content: Node | string): HTMLElement =>
      element("div", { className: "box" }, element("strong", {}, heading), " ", content);
    const boxes = hints.map((hint, k) => box(`Hint ${k + 1}:`, hint));
    if (solution) boxes.push(box("A solution:", element("pre", {}, solution.trimEnd())));
    this.#hints.replaceChildren(...boxes.slice(0, count));
    this.#hintButton.textContent = count < hints.length ? "Hint" : "Show a solution";
    this.#hintButton.disabled = count >= boxes.length;
    remember(`hints:${name}`, count || null);
  }
}
