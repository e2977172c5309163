import { formatCount } from '#base';
import { settingsFaults } from '#intake';
import { ALL_CLASSES, type Message, type Micros, MICROS_PER_SECOND, type SettingsLayer } from '#market';
import type { LiveDayState } from '#store';
import { BadMessagesError, MOST_PROBLEMS, type MessageProblem } from './requests.js';
import type { Shard } from './shard.js';

/** The most that the exchange's clock may run ahead of this one. */
const CLOCKS_DIFFER_BY = 5 * MICROS_PER_SECOND;
/** Each class must be replayed before the next day can open. */
const MOST_NEW_CLASSES = 1000;

/** What a live day knows that bears on whether a message can be taken. */
export interface Today {
  readonly day: LiveDayState;
  readonly start: Micros;
  shardFor(root: string): Shard;
  settingLayers(): Map<string, SettingsLayer>;
  newClassesOf(firm: string): number;
}

type Problem = Omit<MessageProblem, 'index'>;

/** Refuses a request that is well formed, and that this day cannot take. */
export function admit(today: Today, messages: readonly Message[], firm: string | null, now: Micros): void {
  checkSettings(today, messages);
  const opened = new Set<string>();
  const problems = messages.flatMap((message, index) => {
    const problem =
      blocked(today, message) ??
      (firm === null ? feedProblem(today, message, now) : memberProblem(today, message, firm, opened));
    return problem ? { index, ...problem } : [];
  });
  if (problems.length > 0) throw new BadMessagesError(problems.slice(0, MOST_PROBLEMS));
}

/** Nobody knows which of its GTC orders still stand. */
function blocked(today: Today, { class: root }: Message): Problem | null {
  if (!today.day.blockedClasses?.includes(root) || today.shardFor(root).sourceOf(root) === 'record') return null;
  return { field: null, message: `class ${root} does not trade today, because its last day could not be replayed` };
}

function memberProblem(today: Today, message: Message, firm: string, opened: Set<string>): Problem | null {
  const { class: root } = message;
  const shard = today.shardFor(root);
  if (shard.sourceOf(root) === 'record')
    return { field: null, message: `class ${root} does not trade here: its source is record` };
  // Under another class's name, a series would have a book of its own, away from everyone who trades it.
  if ('series' in message && message.series !== null && !shard.exchange.isOfClass(root, message.series))
    return { field: 'class', message: `${message.series} is not a series of ${root}` };
  if (!shard.isNew(root) || opened.add(root).size + today.newClassesOf(firm) <= MOST_NEW_CLASSES) return null;
  return {
    field: null,
    message: `a firm may open ${formatCount(MOST_NEW_CLASSES)} classes a day that have no market maker`,
  };
}

function feedProblem({ day, start }: Today, message: Message, now: Micros): Problem | null {
  if (message.type === 'recorded_bust' && message.tradeDay > day.day)
    return { field: 'tradeDay', message: 'is after today' };
  if (message.type !== 'recorded_auction') return null;
  if (message.endedAt > now + CLOCKS_DIFFER_BY)
    return { field: 'endedAt', message: 'has not come yet; send an auction once it is over' };
  return (message.startedAt ?? now) < start
    ? { field: 'startedAt', message: 'is before today; import it from a file' }
    : null;
}

function checkSettings(today: Today, messages: readonly Message[]): void {
  const changes = messages.filter((message) => message.type === 'class');
  if (changes.length === 0) return;
  const envelope = { type: 'class', ts: 0, seq: 0, source: 0, synthetic: false } as const;
  const standing = [...today.settingLayers()].map(([root, settings]) => ({
    ...envelope,
    line: root === ALL_CLASSES ? -2 : -1,
    class: root,
    settings,
  }));
  const [fault] = [...settingsFaults([...standing, ...changes])].filter(({ message }) => message.line >= 0);
  if (fault) throw new BadMessagesError([{ index: fault.message.line, field: fault.field, message: fault.problem }]);
}
