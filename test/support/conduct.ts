import { flowFile } from './files.js';
import { aim, market, order } from './flows.js';

/* Small synthetic months in which a few firms do one thing again and again. */

const MINUTE = 60_000;

/** `times` scenes on 1 March 2006, each made at a time of its own, in a market too deep to run out. */
export function scenes(times, scene, { apartMs = MINUTE, from = 0 } = {}) {
  return Array.from({ length: times }, (_, n) => scene((from + n + 1) * apartMs, from + n)).flat();
}

export function monthFile(rows, month = '2006-03', name = 'flow.jsonl') {
  const moved = JSON.stringify([...market(1e6), ...rows]).replaceAll('"2006-03-', `"${month}-`);
  return flowFile(JSON.parse(moved), name);
}

export const auction = (ms, n, more = {}) => aim(ms, `a${n}`, 'buy', 20, { stopPrice: '1.14', ...more });

/** A market order for one contract, which ends a running auction. */
export const oneLot = (ms, id, firm) => order(ms, id, 'buy', 1, undefined, { firm });

/** `firm` ends INI's auction 400 ms in. */
export const gaming = (firm) => (ms, n) => [auction(ms, n), oneLot(ms + 400, `${firm}${n}`, firm)];
