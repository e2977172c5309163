export type { InputFile } from './input-file.js';
export { Intake, type FileFacts } from './intake.js';
export { mergeFiles } from './merged-files.js';
export { BadInputError } from './problems.js';
export { messageParser } from './fields/message-parser.js';
