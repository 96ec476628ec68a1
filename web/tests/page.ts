/** Every test also fails if the page throws, breaks its content policy, or asks anything of another address. */

import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const test = base.extend({
  page: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => message.text().includes("Content Security") && faults.push(message.text()));
    context.on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(baseURL ?? "") && !/^(blob|data):/.test(url)) faults.push(url);
    });
    context.on("response", (response) => response.status() >= 400 && faults.push(response.url()));
    await page.goto("");
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const press = (page: Page | Locator, name: string) => page.getByRole("button", { name, exact: true }).click();
export const idle = (page: Page) => expect(page.locator("#sheet")).toHaveAttribute("aria-busy", "false");

export async function write(cell: Locator, code: string) {
  await cell.getByRole("textbox").click();
  await cell.page().keyboard.press("ControlOrMeta+a");
  await cell.page().keyboard.insertText(code);
}

/** Starts code in a new cell. */
export async function start(page: Page, code: string) {
  await expect(page.locator(".cell").first()).toBeVisible();
  await press(page, "Add a cell");
  const cell = page.locator(".cell").nth((await page.locator(".cell").count()) - 1);
  await page.keyboard.insertText(code);
  await page.keyboard.press("ControlOrMeta+Enter");
  return cell;
}

/** Runs code in a new cell, and returns its output. */
export async function run(page: Page, code: string) {
  const cell = await start(page, code);
  await idle(page);
  return cell.locator(".outputs");
}

/** For a person to look at, in `test-results/`. */
export const photograph = (page: Page, name: string, fullPage = false) =>
  page.screenshot({ path: `test-results/${name}.png`, fullPage });
