/** Making and finding elements. Strings become text nodes, never markup. */

type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(
  text: string,
  onclick: () => void,
  properties: Partial<HTMLButtonElement> = {},
): HTMLButtonElement {
  return element("button", { type: "button", onclick, ...properties }, text);
}

/** A button that shows a sign, and has its name for a tooltip. */
export function signButton(sign: string, name: string, onclick: () => void, className = ""): HTMLButtonElement {
  return button(sign, onclick, { title: name, ariaLabel: name, className: `sign ${className}` });
}

/** An element of `index.html`. */
export function part<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

const NOTICE_MILLISECONDS = 8000;
let noticeTimer = 0;

/** Shows a line for a while, which screen readers speak. */
export function notify(text: string): void {
  part("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => part("notice").replaceChildren(), NOTICE_MILLISECONDS);
}

export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), NOTICE_MILLISECONDS);
}
