import { expect, it } from '@jest/globals';
import { NO_CLASS_CARRY, NO_SHARED_CARRY } from '#engine';
import { compareMessages, refOf } from '#market';
import { ENGINE_VERSION } from '#rules';
import { honestRecord } from '#test/audit';
import { toMessages } from '#test/flows';
import { randomFlow } from '#test/random-flow';
import fc from '#test/seeded';
import { RecordedSource, StoredSource, Tape } from './index.js';

const day = '2006-03-01';

/** A tape, and everything that a view of it is shown. */
function watchedTape() {
  const [own, shared] = [NO_CLASS_CARRY, NO_SHARED_CARRY];
  const tape = new Tape({ class: 'XYZ', day, seed: '', engineVersion: ENGINE_VERSION, shared, own });
  const [events, messages] = [[] as any[], [] as any[]];
  tape.follow({
    event: (event, cause) => events.push({ event, cause: cause && refOf(cause), position: events.length + 1 }),
    after: (message) => messages.push(refOf(message)),
  });
  return { tape, seen: { events, messages } };
}

async function playedAgain(events, messages) {
  const { tape, seen } = watchedTape();
  const store = { activity: { events: ({ after, limit }) => events.slice(after, after + limit) } };
  const source = new StoredSource(tape, store as any, { id: 1, day } as any);
  await source.play(messages);
  await source.finish(Infinity);
  return seen;
}

it("shows a view a record's messages and events just as they first came, however its rows lie within an instant", async () => {
  for (const [n, flow] of fc.sample(randomFlow(1), Number(process.env.FUZZ_RUNS ?? 90)).entries()) {
    const rows = honestRecord(flow);
    const isLast = ({ type }) => Number(type.startsWith('recorded')) * ((n % 3) - 1);
    const messages = toMessages(rows.toSorted((a, b) => isLast(a) - isLast(b)))
      .filter((one) => ['XYZ', '*'].includes(one.class))
      .sort(compareMessages);
    const { tape, seen } = watchedTape();
    const source = new RecordedSource(tape);
    for (const message of messages) source.accept(message);
    source.close();
    expect(await playedAgain(seen.events, messages)).toEqual(seen);
  }
});

it('fails, rather than leave events out', async () => {
  await expect(playedAgain([{ event: { ts: 0 }, cause: '1:1', position: 1 }], [])).rejects.toThrow('to its end');
});
