import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFile, scratchFolder } from './files.js';
import { time } from './flows.js';

/** Time, for every process that is started with its `env`. It runs on from the exchange's time `ts`. */
export function clockAt(ts) {
  const file = join(scratchFolder(), 'clock.json');
  const preload = `const [real, { readFileSync }] = [Date.now, require('node:fs')];
    const state = () => JSON.parse(readFileSync(${JSON.stringify(file)}, 'utf8'));
    const passed = ({ aheadMs, stoppedAt }) => stoppedAt ?? real() + aheadMs;
    Date.now = (now = state()) => passed(now) + now.jumpMs;
    process.hrtime.bigint = () => BigInt(passed(state())) * 1000000n;`;
  let state: any = { jumpMs: 0 };

  function set(change) {
    state = { ...state, ...change };
    writeFileSync(`${file}.new`, JSON.stringify(state));
    renameSync(`${file}.new`, file);
  }

  const now = () => state.stoppedAt ?? Date.now() + state.aheadMs;
  const runFrom = (ms) => set({ aheadMs: ms - Date.now(), stoppedAt: null });
  runFrom(time.parse(ts) / 1000);
  return {
    env: { NODE_OPTIONS: `--require=${scratchFile('clock.cjs', preload)}` },
    now,
    /** No timer runs out while it is stopped, however slow the machine. */
    stop: () => set({ stoppedAt: now() }),
    start: (laterMs = 0) => runFrom(now() + laterMs),
    /** Sets the system's clock wrong by so much, while no time passes. */
    jump: (jumpMs) => set({ jumpMs }),
  };
}
