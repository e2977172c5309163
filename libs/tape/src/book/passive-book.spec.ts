import { expect, it } from '@jest/globals';
import { groupBy } from '#base';
import { Exchange, NO_CLASS_CARRY, NO_SHARED_CARRY, strategyName } from '#engine';
import { fixtureText, parseLines } from '#test/files';
import { time, toMessages } from '#test/flows';
import { randomFlow } from '#test/random-flow';
import fc from '#test/seeded';
import { Tape } from '../tape.js';

/** The first message after which the two books differ. The engine's own book is the model. */
function firstDifference(root, messages) {
  const tape = new Tape({ class: root, day: '', seed: '', shared: NO_SHARED_CARRY, own: NO_CLASS_CARRY });
  const exchange = new Exchange({ time, emit: (event) => tape.emit(event) });
  for (const message of messages) {
    exchange.advanceTo(message.ts);
    tape.begin(message);
    exchange.accept(message);
    tape.end(message);
    const instrument = message.legs ? strategyName(message.legs) : message.series;
    if (!instrument) continue;
    const [passive, engine] = [
      [tape.book.depth(instrument), message.series && tape.book.market(instrument)],
      [exchange.depth(root, instrument), message.series && exchange.market(root, instrument)],
    ].map((one) => JSON.stringify(one));
    if (passive !== engine) return { line: message.line, passive, engine };
  }
  return null;
}

it("follows the engine's book through each class's first day of all four auctions", () => {
  const messages = toMessages(parseLines(fixtureText('flows/all.jsonl.gz')));
  const { end } = time.tradingDay(messages.find(({ type }) => type === 'quote').ts);
  const firstDay = messages.filter(({ ts }) => ts < end);
  const roots = [...groupBy(firstDay, (one: any) => one.class).keys()].filter((root) => root !== '*');
  expect(roots).toHaveLength(4);
  for (const root of roots)
    expect(
      firstDifference(
        root,
        firstDay.filter((one) => [root, '*'].includes(one.class)),
      ),
    ).toBeNull();
});

it("follows the engine's book through crowded random flows", () => {
  fc.assert(
    fc.property(randomFlow(), (messages) => {
      expect(firstDifference('XYZ', messages)).toBeNull();
    }),
    { numRuns: 150 },
  );
});
