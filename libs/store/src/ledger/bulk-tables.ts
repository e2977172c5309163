import { EVENT_COLUMNS } from '../revisions/revision-rows.js';
import { MESSAGE_COLUMNS } from '../rows/message-rows.js';

/**
 * The tables that are sealed through their blocks. `packed` holds the rows of a block that the table itself does not.
 * `dated` gives the blocks, each with its `trading_day`.
 */
export const BULK = {
  messages: {
    blocks: 'message_blocks',
    packed: 'packed_messages',
    dated: 'message_blocks',
    owner: 'import_id',
    kind: 'import',
    columns: MESSAGE_COLUMNS,
  },
  events: {
    blocks: 'event_blocks',
    packed: 'packed_events',
    dated: '(SELECT b.*, r.trading_day FROM event_blocks b LEFT JOIN ONLY revisions r ON r.id = b.revision_id) blocks',
    owner: 'revision_id',
    kind: 'revision',
    columns: EVENT_COLUMNS,
  },
} as const;

export type BulkTable = keyof typeof BULK;

export const BULK_TABLES: readonly BulkTable[] = ['messages', 'events'];
