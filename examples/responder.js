// A market maker that quotes one series and answers every auction in it, a cent inside its own quote.
// Usage: GAVEL_TOKEN=... node examples/responder.js http://127.0.0.1:8674 XYZ270618C00050000 1.00 1.20
// The token is a member's, and a feed must have appointed its firm in the class.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

const [url, series, bid, ask] = process.argv.slice(2);
const authorization = `Bearer ${process.env.GAVEL_TOKEN}`;
const SIZE = 100;

/** With the same key, a message that may or may not have arrived can safely be sent again. */
async function send(message) {
  const headers = { authorization, 'content-type': 'application/json', 'idempotency-key': randomUUID() };
  for (;;) {
    const reply = await fetch(`${url}/v1/messages`, { method: 'POST', headers, body: JSON.stringify(message) }).catch(
      () => null,
    );
    if (reply?.ok) return reply.json();
    if (reply && reply.status !== 503) throw new Error((await reply.json()).detail);
    await sleep(250);
  }
}

/** After a break it goes on from the last id, and so misses nothing. */
async function* events() {
  for (let id; ; await sleep(250)) {
    const headers = { authorization, ...(id && { 'last-event-id': id }) };
    const stream = await fetch(`${url}/v1/stream`, { headers }).catch(() => null);
    if (stream && stream.status < 500 && !stream.ok) throw new Error((await stream.json()).detail);
    let rest = '';
    try {
      for await (const text of stream.body.pipeThrough(new TextDecoderStream())) {
        const blocks = (rest + text).split('\n\n');
        rest = blocks.pop();
        for (const block of blocks.filter((one) => one.startsWith('id: '))) {
          id = /^id: (.*)/.exec(block)[1];
          yield JSON.parse(/^data: (.*)/m.exec(block)[1]);
        }
      }
    } catch {
      console.error('The stream broke; reconnecting.');
    }
  }
}

async function respond({ auction, side, qty, price }) {
  const inside = side === 'buy' ? Number(ask) - 0.01 : Number(bid) + 0.01;
  const terms = { auction, series, price: price ?? inside.toFixed(2), qty: Math.min(qty, SIZE) };
  const { rejected } = await send({ type: 'response', id: `for-${auction}`, ...terms });
  console.log(`Responded ${terms.qty} at ${terms.price}${rejected ? `: ${rejected}` : ''}`);
}

async function main() {
  if (ask === undefined) throw new Error('Give the server, a series, a bid and an offer.');
  for await (const event of events()) {
    if (event.type === 'ready') {
      const { rejected } = await send({ type: 'quote', series, bid, ask, bidSize: SIZE, askSize: SIZE });
      if (rejected) throw new Error(`The quote was rejected: ${rejected}`);
      console.log(`Quoting ${bid} to ${ask}`);
    }
    if (event.series !== series) continue;
    if (event.type === 'rfr' || event.type === 'exposed_order') await respond(event);
    if (event.type === 'fill')
      console.log(`${event.side === 'buy' ? 'Bought' : 'Sold'} ${event.qty} at ${event.price}`);
  }
}

await main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
