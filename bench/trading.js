import { Buffer } from 'node:buffer';
import { get, request } from 'node:http';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { monthLines, time } from './flows.js';

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)]?.toFixed(1);

/** A synthetic month's mix, as fast as it is taken. Timers are short, so that auctions also run their time. */
export function flow() {
  const rows = [...monthLines(150_000)].map((line) =>
    JSON.stringify({ ...JSON.parse(line), ts: undefined, durationMs: undefined }),
  );
  const isSetUp = (row) => /"type":"(class|firm)"/.test(row);
  const [setUp, market] = [rows.filter(isSetUp), rows.filter((row) => !isSetUp(row))];
  setUp.push(
    JSON.stringify({
      type: 'class',
      class: '*',
      aimMinMs: 20,
      aimMaxMs: 40,
      salMs: 20,
      halExposureMs: 20,
      halAllocationMs: 20,
    }),
  );
  let sent = 0;
  const next = () => {
    const lap = Math.floor(sent / market.length);
    return market[sent++ % market.length].replace(/"(id|auction|forOrder)":"/g, `$&${lap}-`);
  };
  return { setUp, next };
}

export function post(url, token, agent, body) {
  return new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    request(`${url}/v1/messages`, { method: 'POST', agent, headers }, (answer) => {
      if (answer.statusCode === 200) answer.resume().on('end', resolve);
      else reject(new Error(`The server answered ${answer.statusCode}`));
    })
      .on('error', reject)
      .end(body);
  });
}

/**
 * One kept-alive connection, with one request at a time. It shares the server's cores, and Node's own client would take
 * more of them than the server does, so it reads no more of an answer than its status and length.
 */
export function sender(url, token) {
  const { hostname, port } = new URL(url);
  const head = `POST /v1/messages HTTP/1.1\r\nHost: ${hostname}\r\nAuthorization: Bearer ${token}\r\nContent-Type: application/json\r\n`;
  let [unread, waiting] = [0, null];
  const callback = (bytes, buffer) => {
    if (unread === 0) {
      const text = buffer.latin1Slice(0, bytes);
      if (!text.startsWith('HTTP/1.1 200 ')) return waiting.reject(new Error(`The server answered ${text}`));
      unread = text.indexOf('\r\n\r\n') + 4 + Number(/Content-Length: (\d+)/.exec(text)[1]);
    }
    if ((unread -= bytes) === 0) waiting.resolve();
  };
  const onread = { buffer: Buffer.alloc(65_536), callback };
  const socket = connect({ port: Number(port), host: hostname, noDelay: true, onread });
  socket
    .on('error', (error) => waiting?.reject(error))
    .on('end', () => waiting?.reject(new Error('The server hung up')));
  const send = (body) =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      socket.write(`${head}Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    });
  return { send, close: () => socket.destroy() };
}

/** From when a timer was due until a reader of the stream has its auction's end. */
export function watchTimers(url, token, lateness) {
  return get(`${url}/v1/stream`, { headers: { authorization: `Bearer ${token}` } }, (stream) => {
    createInterface(stream)
      .on('error', () => undefined)
      .on('line', (line) => {
        if (line.includes('"reason":"timer"'))
          lateness.push(Date.now() - time.parse(JSON.parse(line.slice(6)).ts) / 1000);
      });
  }).on('error', () => undefined);
}
