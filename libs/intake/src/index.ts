export type { InputFile } from './input-file.js';
export { Intake, type Batch } from './intake.js';
export { mergeFiles } from './merged-files.js';
export { settingsFaults } from './settings-history.js';
export { BadInputError, describeProblem } from './problems.js';
export { messageParser } from './fields/message-parser.js';
