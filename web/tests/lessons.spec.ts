import { readdirSync } from "node:fs";
import { expect } from "@playwright/test";
import { idle, photograph, press, test, write } from "./page.ts";

test("every example runs", async ({ page }) => {
  test.slow();
  const links = page.locator("#examples a");
  const count = readdirSync("../examples").filter((name) => name.endsWith(".gb")).length;
  await expect(links).toHaveCount(count);
  for (let k = 0; k < count; k++) {
    await links.nth(k).click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(await links.nth(k).innerText());
    await press(page, "Run all");
    await idle(page);
    expect(await page.getByRole("alert").allInnerTexts()).toEqual([]);
    expect(await page.locator(".outputs > *").count()).toBeGreaterThan(0);
  }
  await photograph(page, "example");
});

test("an exercise is checked, gives hints, and stays passed", async ({ page }) => {
  await page.goto("#exercise=06-division");
  await expect(page.locator("#introduction")).toContainText("Give the remainder");
  const cell = page.locator(".cell").first();
  const handout = (await cell.locator(".cm-line").allTextContents()).join("\n");
  const answer = async (code: string) => {
    await write(cell, handout.replace("answer = nothing", `answer = ${code}`));
    await press(page, "Check my answer");
  };

  await answer("4x*y - y");
  await expect(page.getByRole("alert")).toContainText("Not yet");
  await press(page, "Hint");
  await expect(page.locator(".tutor")).toContainText("g2 leads with x");
  await photograph(page, "exercise");
  await answer("divide(f, [g1, g2])[2]");
  await expect(page.locator(".cm-lintRange-error").first()).toContainText("divide");
  await expect(page.locator("#course-count")).toHaveText(/^0 of/);
  await answer("8 - y");
  await expect(page.locator(".success")).toContainText("Correct");

  await page.reload();
  await expect(page.locator("#course-count")).toHaveText(/^1 of/);
  await expect(cell).toContainText("answer = 8 - y");
  await photograph(page, "passed");
  await page.getByRole("link", { name: "Next exercise" }).click();
  await expect(page.locator("#kind")).toHaveText(/^Exercise 7 of/);
});

test("the solution that each exercise shows passes its check", async ({ page }) => {
  test.slow();
  await page.getByText("Course").click();
  const links = page.locator("#course a");
  const count = readdirSync("../stdlib/course").length;
  await expect(links).toHaveCount(count);
  await links.first().click();
  for (let k = 1; k <= count; k++) {
    await expect(page.locator("#kind")).toHaveText(`Exercise ${k} of ${count}`);
    const hint = page.locator(".tutor button").nth(1);
    await expect(hint).toBeEnabled();
    while (await hint.isEnabled()) await hint.click();
    await page.getByRole("textbox").focus();
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.insertText(`\n${await page.locator(".tutor pre").textContent()}`);
    await press(page, "Check my answer");
    await expect(page.locator(".tutor .box").first()).toContainText("Correct");
    if (k < count) await page.getByRole("link", { name: "Next exercise" }).click();
  }
  await expect(page.locator(".success")).toContainText("completes the course");
});
