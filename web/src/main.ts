/** Wires the parts of `index.html` to the sheet that the address names. */

import "katex/dist/katex.css";
import "./style.css";
import { type Contents, contentsAt, EXAMPLE_NAMES, exampleTitle, WORKSHEET } from "./contents.ts";
import { listCourse, Tutor } from "./course.ts";
import { download, element, notify, part } from "./dom.ts";
import { Engine, loadModule } from "./engine.ts";
import { Folder } from "./folder.ts";
import { encodeCells } from "./link.ts";
import type { Exercise } from "./protocol.ts";
import { Sheet, type Workshop } from "./sheet.ts";
import { keysAfter } from "./storage.ts";

const module = loadModule();
const folder = await Folder.open();
const workshop: Workshop = { module, folder, onBusy: showBusy };
const course = fetchCourse();
let current: { contents: Contents; sheet: Sheet } | null = null;
/** Counts changes of address, so that a slow one cannot overtake a later one. */
let visits = 0;

async function fetchCourse(): Promise<Exercise[]> {
  const engine = new Engine(module, folder, null);
  const exercises = await engine.ask("course", {});
  engine.reset();
  part("state").textContent = exercises ? "" : "The engine could not be loaded.";
  listCourse(exercises ?? []);
  return exercises ?? [];
}

function showBusy(isBusy: boolean): void {
  const stop = part<HTMLButtonElement>("stop");
  if (!isBusy && document.activeElement === stop) part("run-all").focus();
  stop.disabled = !isBusy;
  part("sheet").ariaBusy = String(isBusy);
}

function showMenu(isOpen: boolean): void {
  document.body.classList.toggle("menu-open", isOpen);
  part("menu").ariaExpanded = String(isOpen);
}

function listSheets(): void {
  const item = (href: string, title: string): HTMLElement => element("li", {}, element("a", { href }, title));
  const links = keysAfter("sheet:code=").map((code, k) => item(`#code=${code}`, `Shared worksheet ${k + 1}`));
  part("sheets").replaceChildren(item("#", "My worksheet"), ...links);
  part("examples").replaceChildren(...EXAMPLE_NAMES.map((name) => item(`#example=${name}`, exampleTitle(name))));
  for (const link of part("library").querySelectorAll("a")) {
    link.ariaCurrent = link.hash === location.hash ? "page" : null;
    if (link.ariaCurrent) link.closest("details")?.setAttribute("open", "");
  }
}

async function visit(): Promise<void> {
  const number = ++visits;
  let contents = await contentsAt(location.hash, course, folder);
  if (!contents) notify("This link is incomplete, or leads to nothing here. This is your own worksheet.");
  contents ??= WORKSHEET;
  const sheet = await Sheet.open(contents.address, contents.cells, workshop);
  if (number !== visits) return sheet.close();
  current?.sheet.close();
  current = { contents, sheet };

  document.title = `${contents.title} · groeb`;
  part("kind").textContent = contents.kind;
  part("title").textContent = contents.title;
  part("introduction").replaceChildren(...contents.introduction.map((text) => element("p", {}, text)));
  part("sheet").replaceChildren(sheet.element);
  part("sheet").classList.toggle("exercise", contents.exercise !== undefined);
  if (contents.exercise) part("sheet").append(new Tutor(await course, contents.exercise, sheet).element);
  listSheets();
  showMenu(false);
  if (number > 1) part("title").focus();
  scrollTo(0, 0);
}

async function share(sheet: Sheet): Promise<void> {
  const field = part<HTMLInputElement>("link");
  field.value = new URL(`#code=${await encodeCells(sheet.code)}`, location.href).href;
  part("copied").textContent = "";
  part<HTMLDialogElement>("sharing").showModal();
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    part("copied").textContent = "It is copied.";
  } catch {
    // The field is selected, for copying by hand.
  }
}

function onClick(id: string, action: (sheet: Sheet, contents: Contents) => unknown): void {
  part(id).onclick = () => current && action(current.sheet, current.contents);
}

onClick("run-all", (sheet) => sheet.run(sheet.cells));
onClick("stop", (sheet) => sheet.stop());
onClick("share", share);
onClick("add", (sheet) => sheet.append());
onClick("restart", (sheet) => sheet.restart().then(() => notify("All definitions are forgotten. The code is kept.")));
onClick("revert", (sheet) => confirm("Undo all your changes on this sheet?") && sheet.revert());
onClick("download", (sheet, { exercise }) =>
  exercise
    ? download(`${exercise.name}.gb`, `${sheet.cells[0]?.editor.code}\n`)
    : download("worksheet.gb", `${sheet.code.join("\n\n")}\n`),
);
part("menu").onclick = () => showMenu(!document.body.classList.contains("menu-open"));
part("library").onclick = ({ target }) => void ((target as Element).closest("a") && showMenu(false));
part("skip").onclick = () => current?.sheet.cells[0]?.editor.view.focus();

const chooser = part<HTMLInputElement>("chooser");
part("choose").onclick = () => chooser.click();
chooser.onchange = async () => {
  await folder.add([...(chooser.files ?? [])]);
  chooser.value = "";
};

// Files are caught before the editor would paste them.
for (const type of ["dragover", "dragleave", "drop"] as const) {
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") void folder.add([...event.dataTransfer.files]);
  };
  addEventListener(type, onDrag, { capture: true });
}

// The editor would take Escape for a completion that is still waiting for the busy engine.
function onKey(event: KeyboardEvent): void {
  if (event.key !== "Escape" || document.querySelector("dialog[open], .cm-tooltip-autocomplete")) return;
  if (document.body.classList.contains("menu-open")) showMenu(false);
  else current?.sheet.stop();
}

addEventListener("keydown", onKey, { capture: true });
addEventListener("hashchange", visit);
await visit();
