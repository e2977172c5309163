import { once } from 'node:events';
import { createServer as httpServer } from 'node:http';
import { createServer } from 'node:net';
import { SMTPServer } from 'smtp-server';

/* Real servers on loopback, for alerts to go to. */

const closers: (() => unknown)[] = [];
export const closeInboxes = () => Promise.all(closers.splice(0).map((close) => close()));

async function listen(server) {
  const sockets: any[] = [];
  server.on('connection', (socket) => sockets.push(socket.setNoDelay().on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const down = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  closers.push(down);
  return { port, sockets, down, up: () => once(server.listen(port, '127.0.0.1'), 'listening') };
}

/** `onMail` may hold up the answer to a message, once it is in `mails`. */
export async function mailServer({ onMail = (): unknown => undefined, ...options }: any = {}) {
  const mails: any[] = [];
  const smtp = new SMTPServer({
    ...{ authOptional: true, disableReverseLookup: true, disabledCommands: ['STARTTLS'], ...options },
    async onData(stream, { envelope, secure, user }, done) {
      const raw = String(Buffer.concat(await stream.toArray()));
      const text = raw.slice(raw.indexOf('\r\n\r\n')).replaceAll('=\r\n', '').replaceAll('=3D', '=');
      const header = (name) => new RegExp(`^${name}:\\s+(.*)`, 'm').exec(raw)![1];
      const to = envelope.rcptTo.map(({ address }) => address).join();
      const links = text.match(/http\S+/g);
      mails.push({ raw, to, secure, user, links, subject: header('Subject'), id: header('Message-ID') });
      await onMail();
      done();
    },
  }).on('error', () => undefined);
  return { ...(await listen(smtp.server)), mails };
}

export async function hookServer() {
  const [posts, answer] = [[] as any[], { status: 204, headers: {} }];
  const server = httpServer(async (request, response) => {
    const body = String(Buffer.concat(await request.toArray()));
    const raw = [request.url, ...request.rawHeaders, body].join('\n');
    posts.push({ raw, body, headers: request.headers, ...JSON.parse(body) });
    response.writeHead(answer.status, answer.headers).end();
  });
  const listening = await listen(server);
  return { ...listening, url: `http://127.0.0.1:${listening.port}/hook/path-token`, posts, answer };
}

/** Takes connections, and never says anything. */
export const silentServer = () => listen(createServer());
