export { compareTrades } from './compare.js';
export {
  agreementOf,
  differencesIn,
  readReconciliation,
  type Agreement,
  type ListedDifference,
  type Reconciliation,
} from './reconciliation.js';
