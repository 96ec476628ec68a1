import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { idle, photograph, press, run, start, test, write } from "./page.ts";

test("the first sheet shows a table, a picture, steps and help", async ({ page }) => {
  await expect(page.locator(".token-builtin").first()).toHaveText("solve");
  await press(page, "Run all");
  await idle(page);
  const outputs = page.locator(".outputs");
  await expect(outputs.nth(0).locator("tbody tr")).toHaveCount(2);
  await expect(outputs.nth(0).locator("annotation").last()).toContainText("\\sqrt{7}");
  await expect(outputs.nth(1).getByRole("img")).toHaveAttribute("alt", /4 real solutions/);
  await expect(outputs.nth(2).locator(".typeset").first()).toContainText("Buchberger");
  await expect(page.locator(".box.error")).toHaveCount(0);
  await photograph(page, "worksheet", true);
  await press(outputs.nth(0), "Show as text");
  await expect(outputs.nth(0).getByText("sqrt(7)")).toBeVisible();
  await page.emulateMedia({ colorScheme: "dark" });
  await photograph(page, "dark");
});

test("every kind of value is typeset", async ({ page }) => {
  await run(page, "ring R = QQ[x, y]");
  const values = [
    "x^2/2 - y",
    "1/(x + 1)",
    "R",
    "2^(1/3)",
    "matrix([[1, x], [1/2, y]])",
    "ideal(x, y^2)",
    "points([(1, 2), (3, 4)])",
    "gb(katsura(4))",
    '{name: "a < b_1 & 50%", f: x}',
    "components(ideal(x*y))",
    "solve(x^3 + a*x + 1, x)",
    "explain(mulmatrix(x, ideal(x^2 - 2, y - x))); nothing",
  ];
  const output = await run(page, values.join("\n"));
  await expect(output.locator(".box.error")).toHaveCount(0);
  await expect(output.locator("> pre")).toHaveCount(0);
  expect(await output.locator(".result").count()).toBeGreaterThanOrEqual(values.length);
  await output.screenshot({ path: "test-results/values.png" });
});

test("an error is marked in place, with its hint", async ({ page }) => {
  const output = await run(page, 'ring R = QQ[x, y]\n"𝔸é"; 1 + xy');
  await expect(page.locator(".cm-lintRange-error")).toHaveText("xy");
  await expect(output.getByRole("alert")).toContainText("to multiply, write x*y");
  await photograph(page, "error");
  await page.keyboard.type("z");
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("the keyboard alone completes, runs, and gets out of an editor", async ({ page }) => {
  const editors = page.getByRole("textbox");
  await expect(editors.first()).toBeVisible();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(editors.first()).toBeFocused();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("mynumber = 6");
  await page.keyboard.press("Shift+Enter");
  await expect(editors.nth(1)).toBeFocused();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("normalf");
  await expect(page.getByRole("option").first()).toContainText("normalform(f");
  await photograph(page, "completion");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("print(7*mynu");
  await expect(page.getByRole("option")).toHaveText("mynumber");
  await page.keyboard.press("Tab");
  await page.keyboard.type(")");
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(page.locator(".printed")).toHaveText("42");
  await page.keyboard.press("ArrowDown");
  await expect(editors.nth(2)).toBeFocused();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "Add a cell below" }).nth(2)).toBeFocused();
});

test("Stop keeps earlier definitions, those of the same cell too", async ({ page }) => {
  await run(page, "first = random(1, 10^9); print(first)");
  const first = await page.locator(".printed").innerText();
  const cell = await start(page, "second = 2\nwhile true { }");
  await expect(cell.locator(".progress")).toContainText(" s");
  await photograph(page, "running");
  await press(page, "Stop");
  await expect(cell.getByRole("alert")).toContainText("Stopped");
  await expect(await run(page, "print(first, second)")).toHaveText(`${first} 2`);
});

test("Stop also ends one endless multiplication, and runs nothing again", async ({ page }) => {
  await run(page, "kept = random(1, 10^9); print(kept)");
  const kept = await page.locator(".printed").innerText();
  const cell = await start(page, "time(1); n = 7^(5*10^6); while true { n*n }");
  await expect(cell.locator(".note")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(cell.getByRole("alert")).toContainText(/Stopped.*undone/);
  await expect(await run(page, "print(kept)")).toHaveText(kept);
});

test("endless recursion and floods of output leave the page working", async ({ page }) => {
  await run(page, "kept = 5");
  await expect((await run(page, "fn f(n) { f(n + 1) }\nf(1)")).getByRole("alert")).toBeVisible();
  await expect(await run(page, "line = str(1..300); for k in 1..300 { print(line) }")).toContainText("not shown");
  await expect(await run(page, "print(kept)")).toHaveText("5");
});

test("code, output and definitions survive a reload", async ({ page }) => {
  await run(page, "ring R = QQ[x]; f = x + random(1, 10^9); print(f)");
  const f = await page.locator(".printed").innerText();
  await write(page.locator(".cell").first(), "typed but not run");
  await page.reload();
  await expect(page.getByRole("textbox").first()).toHaveText("typed but not run");
  await expect(page.locator(".printed")).toHaveText(f);
  await expect(await run(page, "print(f)")).toHaveText(f);

  await press(page, "Forget definitions");
  await expect(page.locator(".printed")).toHaveCount(0);
  await expect(await run(page, "f")).toContainText("f is not defined");
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Undo all changes");
  await expect(page.locator(".cell")).toHaveCount(4);
});

test("a link shows its code, and runs it only when asked", async ({ page, browser }) => {
  const code = 'write("ran.txt", [1]); print("é 100% & #", 6*7)';
  await write(page.locator(".cell").first(), code);
  await press(page, "Share");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await photograph(page, "share");

  const other = await browser.newPage();
  await other.goto(link);
  await expect(other.getByRole("textbox").first()).toHaveText(code);
  // The engine answers in turn, so by now it would have run anything that it had been given.
  await expect(other.locator(".token-builtin").first()).toBeVisible();
  await expect(other.locator(".outputs > *, #files li")).toHaveCount(0);
  await other.getByRole("button", { name: "Run this cell" }).first().click();
  await expect(other.locator(".printed")).toHaveText("é 100% & # 42");

  await other.getByRole("link", { name: "My worksheet" }).click();
  await expect(other.getByRole("textbox").first()).toContainText("solve");
  await other.goto(link.slice(0, -9));
  await expect(other.locator("#notice")).toContainText("incomplete");
  await other.close();
});

test("markup in strings, errors and file names stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)><b>\\\\href{x}{y}";
  await page.locator("#chooser").setInputFiles({ name: "<b>.csv", mimeType: "text/csv", buffer: Buffer.from("1") });
  const output = await run(page, `s = "${markup}"; print(s); s; [s, 1/2]; [{a: s, b: [s]}]; assert(false, s)`);
  await expect(output.getByRole("cell", { name: "<img src=x" }).first()).toBeVisible();
  await expect(output.getByRole("alert")).toContainText("<img src=x");
  await expect(page.locator("#files")).toContainText("<b>.csv");
  await expect(page.locator("main img, main b, .outputs a, nav b")).toHaveCount(0);
});

test("dropped files can be read after a reload, and written ones downloaded", async ({ page }) => {
  await expect(page.locator(".cell").first()).toBeVisible();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["x,y\n1,2\n3,0.5\n"], "my data.csv"));
    transfer.items.add(new File(["fn twice(n) { 2n }\n\ntwice(4)\n"], "tools.gb"));
    return transfer;
  });
  await page.getByRole("textbox").first().dispatchEvent("drop", { dataTransfer });
  await expect(page.locator("#notice")).toContainText('read("my data.csv")');
  await page.reload();
  const code = 'import "tools.gb"; rows = read("my data.csv"); write("out.json", twice(rows[2][2])); print(rows)';
  await expect((await run(page, code)).locator(".printed")).toContainText("1/2");
  const download = page.waitForEvent("download");
  await press(page, "Download out.json");
  expect(readFileSync(await (await download).path(), "utf8")).toBe("1\n");
  await page.getByRole("link", { name: "tools.gb" }).click();
  await expect(page.locator(".cell")).toHaveCount(2);
});

test("a spreadsheet is read", async ({ page }) => {
  await expect(page.locator(".cell").first()).toBeVisible();
  await page.locator("#chooser").setInputFiles("../tests/stored/points.xlsx");
  await expect(page.locator("#files")).toContainText("points.xlsx");
  await expect((await run(page, 'print(read("points.xlsx"))')).locator(".printed")).toContainText("[[");
});

test("the link in the manual opens its example", async ({ page }) => {
  const [, address = ""] = /`…\/(#example=[^`]+)`/.exec(readFileSync("../docs/web.md", "utf8")) ?? [];
  await page.goto(address);
  await expect(page.locator("#kind")).toHaveText("Example");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 });

  test("everything is reached by tapping, and nothing is wider than the screen", async ({ page }) => {
    await page.getByRole("button", { name: "Run this cell" }).first().tap();
    await expect(page.locator("tbody tr")).toHaveCount(2);
    await page.getByRole("button", { name: "Run all" }).tap();
    await idle(page);
    await photograph(page, "phone");
    await run(page, "solve(katsura(3)); (x + y)^12");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.getByRole("button", { name: "Examples, course and files" }).tap();
    await photograph(page, "phone-menu");
    await page.getByRole("link", { name: "Robot arm" }).tap();
    await expect(page.getByRole("heading", { name: "Robot arm" })).toBeVisible();
    await photograph(page, "phone-example");
  });
});
