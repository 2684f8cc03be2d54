import { execFileSync } from 'node:child_process';
import { type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

export const launchChromium = (...flags: string[]) =>
  chromium.launch({
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: [...QUIET, '--disable-sync', '--no-first-run', ...flags],
  });

/**
 * Call it at the top of a test file. It gives `open(url, { token })`, which opens a page in a fresh profile, signed
 * in with the token. The test fails if the page throws, breaks its security policy or asks another host for anything.
 */
export function browserForThisFile() {
  let browser: ReturnType<typeof launchChromium> | undefined;
  afterAll(async () => (await browser)?.close());

  return async (url: string, { token, ...options }: BrowserContextOptions & { token?: string } = {}) => {
    browser ??= launchChromium();
    const context = await (await browser).newContext(options);
    context.setDefaultTimeout(150_000);
    const { origin, pathname, search } = new URL(url);
    const faults: string[] = [];
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()));
    page.on('request', (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults.filter((fault) => !fault.startsWith('data:'))).toEqual([]);
    });
    await page.goto(token ? `${origin}/join/${token}?to=${encodeURIComponent(pathname + search)}` : url);
    return page;
  };
}
