import type { EntityManager } from 'typeorm';
import { MICROS_PER_HOUR, type Micros, type Run } from '#market';
import { readMessages } from '../blocks/message-merge.js';

/** So many of a file's first messages show whether it has a `seq`. */
const OPENING = 1000;

/** The runs of `seq` in an import, hour by hour. A file that mostly skips would give a run for each message, and has none. */
export async function runsInMessages(manager: EntityManager, importId: number): Promise<Run[]> {
  const blocks = `SELECT 0 AS part, * FROM message_blocks WHERE import_id = ${importId}`;
  let isNumbered = false;
  const opening = readMessages(manager, { blocks: `${blocks} AND first_position <= ${OPENING}`, order: 'merge' });
  for await (const { messages } of opening) isNumbered ||= messages.some(({ seq }) => seq > 0);
  if (!isNumbered) return [];

  const runs: Run[] = [];
  let [hour, allowed] = [NaN, 0];
  const numbers = new Map<number, Micros>();
  const endHour = (): void => {
    if (numbers.size > 0) allowed += numbers.size / 2 + 1;
    for (const run of runsOf(numbers)) runs.push(run);
    numbers.clear();
  };
  for await (const { messages } of readMessages(manager, { blocks, order: 'merge' })) {
    for (const { ts, seq } of messages) {
      if (Math.floor(ts / MICROS_PER_HOUR) !== hour) endHour();
      hour = Math.floor(ts / MICROS_PER_HOUR);
      if (seq > 0 && !numbers.has(seq)) numbers.set(seq, ts);
    }
  }
  endHour();
  return runs.length <= allowed ? runs.sort((a, b) => a.from - b.from || a.first - b.first) : [];
}

/** From each number's first time. */
function runsOf(numbers: ReadonlyMap<number, Micros>): Run[] {
  const runs: Run[] = [];
  for (const [number, ts] of [...numbers].sort(([a], [b]) => a - b)) {
    const run = runs.at(-1)?.last === number - 1 ? runs.pop() : undefined;
    const { first, from, to } = run ?? { first: number, from: ts, to: ts };
    runs.push({ first, last: number, from: Math.min(from, ts), to: Math.max(to, ts) });
  }
  return runs;
}
