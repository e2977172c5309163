export { OUTCOME_LABELS, type Case, type ItemName, type ListedFile } from './case.js';
export { changeCase, type CaseChange } from './change-case.js';
export { MOST_ITEMS } from './items.js';
export { detectForCases } from './new-evidence.js';
export { openCase, type NewCase } from './open-case.js';
export { groupPast, listCases, readCase, type CaseQuery, type FullCase, type GroupPast } from './read-cases.js';
