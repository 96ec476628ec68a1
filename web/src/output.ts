/** Results, steps, pictures and errors as elements. */

import katex from "katex";
import { button, element } from "./dom.ts";
import type { Failure, Output } from "./protocol.ts";

function typeset(latex: string, target: HTMLElement): void {
  katex.render(latex, target, { macros: { "\\ensuremath": "$#1$" }, strict: "ignore", maxSize: 20 });
}

function typesetFragment(html: string): HTMLElement {
  const fragment = element("div", { className: "typeset", innerHTML: html });
  for (const formula of fragment.querySelectorAll<HTMLElement>(".math")) {
    typeset(formula.textContent.slice("\\(".length, -"\\)".length), formula);
  }
  return fragment;
}

function typesetFormula(latex: string): HTMLElement {
  const formula = element("div", { className: "typeset" });
  typeset(`\\displaystyle ${latex}`, formula);
  return formula;
}

/** The typeset form, with a switch to the text, which can be copied into code. */
function withText(text: string, makeTypeset: () => HTMLElement): HTMLElement {
  const plain = element("pre", { className: "layout" }, text);
  let typeset: HTMLElement;
  try {
    typeset = makeTypeset();
  } catch {
    return plain;
  }
  plain.hidden = true;
  const toggle = button("text", () => {
    typeset.hidden = plain.hidden;
    plain.hidden = !plain.hidden;
    toggle.ariaPressed = String(typeset.hidden);
  });
  Object.assign(toggle, { className: "as-text", ariaLabel: "Show as text", ariaPressed: "false" });
  return element("div", { className: "result" }, typeset, plain, toggle);
}

/** As an image, in which nothing can run. */
function picture(svg: string): HTMLElement {
  const description = new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("desc");
  const alt = `Picture. ${description?.textContent ?? ""}`;
  return element("img", { className: "picture", alt, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
}

export function failureBox(failure: Failure, heading: string): HTMLElement {
  const box = element("div", { className: `box ${failure.kind}`, role: "alert" });
  const message = failure.kind === "stopped" ? "Your earlier definitions are kept." : failure.message;
  box.append(element("p", {}, element("strong", {}, failure.kind === "stopped" ? "Stopped." : heading), " ", message));
  box.append(...failure.hints.map((hint) => element("p", { className: "hint" }, hint)));
  if (failure.kind === "error" && failure.report.includes("┌")) {
    box.append(
      element("details", {}, element("summary", {}, "Where"), element("pre", { className: "layout" }, failure.report)),
    );
  }
  return box;
}

export function rendered(output: Output): HTMLElement {
  switch (output.kind) {
    case "text":
      return element("pre", { className: "printed" }, output.text);
    case "note":
      return element("p", { className: "note" }, element("strong", {}, "Note:"), " ", output.text);
    case "value": {
      const { text, html, latex } = output;
      if (html !== null) return withText(text, () => typesetFragment(html));
      if (latex !== null) return withText(text, () => typesetFormula(latex));
      return element("pre", {}, text);
    }
    case "steps":
      return withText(output.text, () => typesetFragment(output.html));
    case "picture":
      return picture(output.svg);
    default:
      return failureBox(output, "Error:");
  }
}
