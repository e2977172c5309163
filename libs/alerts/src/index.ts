export { Alerter, type Attempt } from './alerter.js';
export { keepAlerting } from './keep-alerting.js';
export { countAlerts, listAlerts, type ListedAlert } from './listing.js';
export { ALERT_STATES, type AlertState } from './outbox.js';
export {
  isAddress,
  isDomain,
  isLoopback,
  type AlertSettings,
  type MailSettings,
  type WebhookSettings,
} from './settings.js';
