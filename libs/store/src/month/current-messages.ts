import pg from 'pg';
import type { EntityManager } from 'typeorm';
import { entryOf } from '#base';
import { ALL_CLASSES, RepeatFilter, type Day, type Message } from '#market';
import { readMessages } from '../blocks/message-merge.js';

/** The messages that a day's current revisions read, of all classes, in merge order and without repeats. */
export function currentMessagesOn(snapshot: EntityManager, day: Day): AsyncGenerator<Message[]> {
  return merged(snapshot, `= ${pg.escapeLiteral(day)}`, 'r.set_aside IS TRUE');
}

/** The same for all earlier days, but only their settings and firms. */
export function currentSetUpBefore(snapshot: EntityManager, day: Day): AsyncGenerator<Message[]> {
  return merged(snapshot, `< ${pg.escapeLiteral(day)}`, 'true');
}

async function* merged(snapshot: EntityManager, days: string, setUpOnly: string): AsyncGenerator<Message[]> {
  const current = `(
    SELECT c.class, c.trading_day, unnest(r.import_ids) AS import_id, c.class = '${ALL_CLASSES}' OR NOT (${setUpOnly}) AS whole
    FROM current_revisions c JOIN revisions r ON r.id = c.revision_id WHERE c.trading_day ${days}
  ) current`;
  const joined = (table: string): string =>
    `SELECT 0 AS part, ${table}.* FROM ${current} JOIN ${table} USING (class, trading_day, import_id)`;
  const batches = readMessages(snapshot, {
    blocks: `${joined('message_blocks')} WHERE whole`,
    // Settings have an index of their own. A live bust of an earlier day's trade counts only once the day that it came on is sealed.
    others: `${joined('messages')} WHERE NOT whole AND type = 'class' AND trading_day ${days}
      UNION ALL ${joined('interim_messages')}
      WHERE (whole OR type = 'class') AND (type <> 'recorded_bust' OR detail ->> 'tradeDay' = trading_day::text)`,
    days: `trading_day ${days}`,
    order: 'merge',
  });
  const filters = new Map<string, RepeatFilter>();
  const isNew = (message: Message): boolean =>
    !entryOf(filters, message.class, () => new RepeatFilter()).isRepeat(message);
  for await (const { messages } of batches) yield messages.filter(isNew);
}
