import type { Screen } from './screen.js';

const REDRAW_MS = 200;
const PLAIN_MS = 5000;

/** Shows `describe()` while `work` lasts: redrawn on a terminal, and as a line every few seconds elsewhere. */
export async function withProgress<T>(
  { screen, settings }: { screen: Screen; settings: { quiet: boolean; logFormat: string } },
  describe: () => string,
  work: () => Promise<T>,
): Promise<T> {
  if (settings.quiet || settings.logFormat === 'json') return work();
  const update = () => (screen.live ? screen.show([describe()]) : screen.note(describe()));
  const timer = setInterval(update, screen.live ? REDRAW_MS : PLAIN_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    screen.show([]);
  }
}
