export { EmbeddedPostgres, isEmbeddedRunning } from './embedded-postgres.js';
