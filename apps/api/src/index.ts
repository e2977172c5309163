export { openApiDocument, startServer, type RunningServer } from './server.js';
export type { Settings } from './settings.js';
