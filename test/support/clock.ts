import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFile, scratchFolder } from './files.js';
import { time } from './flows.js';

/** The wall clock of every process that is started with its `env`. It runs on from the exchange's time `ts`. */
export function clockAt(ts) {
  const file = join(scratchFolder(), 'clock.json');
  const preload = `const [real, { readFileSync }] = [Date.now, require('node:fs')];
    Date.now = () => {
      const { aheadMs, stoppedAt } = JSON.parse(readFileSync(${JSON.stringify(file)}, 'utf8'));
      return stoppedAt ?? real() + aheadMs;
    };`;
  let state;

  function set(next) {
    state = next;
    writeFileSync(`${file}.new`, JSON.stringify(state));
    renameSync(`${file}.new`, file);
  }

  const now = () => state.stoppedAt ?? Date.now() + state.aheadMs;
  const runFrom = (ms) => set({ aheadMs: ms - Date.now() });
  runFrom(time.parse(ts) / 1000);
  return {
    env: { NODE_OPTIONS: `--require=${scratchFile('clock.cjs', preload)}` },
    /** No timer runs out while it is stopped, however slow the machine. */
    stop: () => set({ stoppedAt: now() }),
    start: (laterMs = 0) => runFrom(now() + laterMs),
  };
}
