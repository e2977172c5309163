import { counted, formatCount, InputError, memoize, NotAllowedError, printable } from '#base';
import { messageParser } from '#intake';
import type { ExchangeTime, Message, Micros } from '#market';
import { scoped } from './aliases.js';

export const MOST_MESSAGES = 1000;
export const MOST_PROBLEMS = 20;

const MEMBER_TYPES = ['quote', 'order', 'aim', 'response', 'complex', 'cancel'];
const SET_BY_THE_SERVER = ['ts', 'seq'];
const OWN_IDS = ['id', 'forOrder', 'auction'];

/** Any late time will do for checking a message. It gets its own when its turn comes. */
const someTimeIn: (time: ExchangeTime) => Micros = memoize((time: ExchangeTime) => time.parse('2099-12-30T12:00:00Z'));

export interface MessageProblem {
  /** The message's place in the request, from 0. */
  readonly index: number;
  readonly field: string | null;
  readonly message: string;
}

export class BadMessagesError extends InputError {
  constructor(readonly problems: readonly MessageProblem[]) {
    const said = problems.map(({ index, field, message }) =>
      [`message ${index}`, field ?? [], message].flat().join(': '),
    );
    super(printable(`None was taken. ${counted(problems.length, 'problem')}: ${said.join('; ')}`));
  }
}

/** Checks every message, or refuses them all. A member's come out in its firm's name. */
export function readMessages(given: readonly unknown[], firm: string | null, time: ExchangeTime): Message[] {
  if (given.length === 0 || given.length > MOST_MESSAGES) {
    throw new InputError(`Send from 1 to ${formatCount(MOST_MESSAGES)} messages in a request`);
  }
  const problems: MessageProblem[] = [];
  const complain = (index: number | null, field: string | null, message: string): void => {
    problems.push({ index: index ?? 0, field, message });
  };
  const [parse, ts] = [messageParser(time, 0, complain), someTimeIn(time)];
  const messages = given.flatMap((one, index) => {
    if (typeof one !== 'object' || one === null || Array.isArray(one)) {
      complain(index, null, 'must be an object');
      return [];
    }
    const values: Record<string, unknown> = { ...one };
    // The exchange's own systems may pass on what it refused.
    for (const field of firm === null ? SET_BY_THE_SERVER : [...SET_BY_THE_SERVER, 'refused'])
      if (field in values) complain(index, field, 'a live message may not have it');
    if (values.type === 'recorded_auction' && values.startedAt === undefined) {
      complain(index, 'startedAt', 'is missing; a live message is stamped as it arrives, so give the start');
      return [];
    }
    if (firm !== null) claim(values, firm);
    return parse({ line: index, values, ts }) ?? [];
  });
  if (problems.length > 0) throw new BadMessagesError(problems.slice(0, MOST_PROBLEMS));
  return firm === null ? messages : messages.map((message) => inOwnName(message, firm));
}

function notForMembers(): NotAllowedError {
  return new NotAllowedError(`A member may send only ${MEMBER_TYPES.join(', ')}.`);
}

function claim(values: Record<string, unknown>, firm: string): void {
  if (typeof values.type === 'string' && !MEMBER_TYPES.includes(values.type.trim().toLowerCase()))
    throw notForMembers();
  if ((values.firm ??= firm) !== firm) throw new NotAllowedError(`This token trades for ${firm} alone.`);
  if ('durationMs' in values)
    throw new NotAllowedError('A member may not send durationMs: the exchange sets the timers.');
}

// Judged once it is parsed, so that no other spelling of a type or an id gets past.
function inOwnName(message: Message, firm: string): Message {
  if (!MEMBER_TYPES.includes(message.type)) throw notForMembers();
  const ids = Object.entries(message).filter(([field, id]) => OWN_IDS.includes(field) && id !== null);
  return { ...message, ...Object.fromEntries(ids.map(([field, id]) => [field, scoped(firm, id as string)])) };
}
