export { Log } from './operations/log.js';
export { openApiDocument, startServer, type RunningServer } from './server.js';
export type { Settings } from './settings.js';
