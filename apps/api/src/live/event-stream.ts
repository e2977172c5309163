import { once } from 'node:events';
import type { Response } from 'express';
import { invariant } from '#base';
import { memberNews, type Feed } from '#live';
import { presentEvent, type ExchangeTime } from '#market';
import type { LiveCommit } from '#store';
import { ALL_ITEMS, streamIds, type StreamPlace } from './stream-ids.js';

/** A reader that takes nothing for this long, with its buffers full, is dropped. It can resume by its last id. */
const STALLED_MS = 5000;
const KEEP_ALIVE_MS = 15_000;
const RECHECK_MS = 1000;
const WRITE_SIZE = 65_536;

export interface Reader {
  /** `null` sees everything. */
  readonly firm: string | null;
  readonly time: ExchangeTime;
  readonly isStillAllowed: () => Promise<boolean>;
  readonly signal: AbortSignal;
}

/** Sends committed events until the reader leaves. Nothing is queued for it: it reads the journal at its own pace. */
export async function streamEvents(
  response: Response,
  feed: Feed,
  from: StreamPlace,
  reader: Reader,
): Promise<'left' | 'too slow'> {
  response.writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' });
  // An id from the start, so that a reader who is cut off before its first event still misses none.
  response.write(`id: ${streamIds(await feed.dayOf(from.importId))(from)}\nevent: ready\ndata: {"type":"ready"}\n\n`);
  let place = { importId: from.importId, position: from.position - Number(from.items < ALL_ITEMS) };
  let [sentAt, checkedAt] = [performance.now(), performance.now()];
  while (!reader.signal.aborted && !response.destroyed) {
    const commits = await feed.after(place);
    if (performance.now() - checkedAt > RECHECK_MS) {
      if (!(await reader.isStillAllowed())) break;
      checkedAt = performance.now();
    }
    let text = '';
    for (const commit of commits) {
      const isFirst = commit.importId === from.importId && commit.position === from.position;
      text += await textOf(commit, isFirst ? from.items : 0, feed, reader);
      place = commit;
      if (text === '' || (text.length < WRITE_SIZE && commit !== commits.at(-1))) continue;
      if (!response.write(text) && !(await drained(response))) return response.closed ? 'left' : 'too slow';
      [text, sentAt] = ['', performance.now()];
    }
    if (performance.now() - sentAt < KEEP_ALIVE_MS) continue;
    response.write(':\n\n');
    sentAt = performance.now();
  }
  return 'left';
}

async function textOf(commit: LiveCommit, skipped: number, feed: Feed, { firm, time }: Reader): Promise<string> {
  const day = await feed.dayOf(commit.importId);
  invariant(day, 'a commit belongs to a live day');
  const items = commit.events.flatMap((one): object[] =>
    firm === null
      ? [{ ...presentEvent(one.event, time), cause: one.line === null ? undefined : `${commit.importId}:${one.line}` }]
      : memberNews(one, firm, day, time),
  );
  if (items.length === 0) return '';
  const idOf = streamIds(day);
  return items
    .map((item, index) =>
      index < skipped ? '' : `id: ${idOf({ ...commit, items: index + 1 })}\ndata: ${JSON.stringify(item)}\n\n`,
    )
    .join('');
}

function drained(response: Response): Promise<boolean> {
  return once(response, 'drain', { signal: AbortSignal.timeout(STALLED_MS) }).then(
    () => true,
    () => false,
  );
}
