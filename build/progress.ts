const REPORT_SECONDS = 10;

/** Says what a slow step does, and while it lasts, for how long it has. Several may run at once, so there is no bar. */
export async function announce<Result>(title: string, work: () => Promise<Result>): Promise<Result> {
  const begun = performance.now();
  const report = (): void => console.error(`${title}: ${Math.round((performance.now() - begun) / 1000)} s so far`);
  const timer = setInterval(report, 1000 * REPORT_SECONDS);
  console.error(title);
  return work().finally(() => clearInterval(timer));
}
