import { SharedState, type SharedCarry } from '#engine';
import {
  ALL_CLASSES,
  changeLayer,
  type ClassMessage,
  type ClassSettings,
  type FirmMessage,
  type Micros,
  type SettingsLayer,
} from '#market';
import { effectiveSettings } from '#rules';
import type { DayStart } from './day-start.js';

type Firm = Pick<FirmMessage, 'group' | 'appointments'>;

/** A class's settings as they now stand, and the firms as they stood at any moment of its day so far. */
export class ClassSetUp {
  ownSettings: SettingsLayer;
  settings: ClassSettings;
  private carry: SharedCarry | null = null;
  private readonly root: string;
  private readonly shared: SharedState;
  /** Today's changes, each with what it replaced. A recorded row may reach the tape after its own time. */
  private readonly changes: { readonly ts: Micros; readonly firm: string; readonly was: Firm | undefined }[] = [];

  constructor({ class: root, shared, own }: DayStart) {
    this.root = root;
    this.shared = new SharedState(shared);
    this.ownSettings = own.settings;
    this.settings = effectiveSettings(shared.settings, own.settings);
  }

  /** The firms and the base settings. It does not change once it is given. */
  get sharedNow(): SharedCarry {
    return (this.carry ??= this.shared.carry());
  }

  accept(message: ClassMessage | FirmMessage): void {
    if (message.type === 'firm')
      this.changes.push({ ts: message.ts, firm: message.firm, was: this.shared.firms.get(message.firm) });
    if (message.type === 'firm' || message.class === ALL_CLASSES) this.shared.accept(message);
    else this.ownSettings = changeLayer(this.ownSettings, message.settings);
    this.settings = effectiveSettings(this.shared.settings, this.ownSettings);
    this.carry = null;
  }

  /** `null` if no firm at all is appointed: a class has market makers, so the list is missing. */
  isAppointed(firm: string, ts: Micros): boolean | null {
    const { firms } = this.shared;
    if (this.firmAt(firm, ts)?.appointments.includes(this.root)) return true;
    return [...firms.values()].some(({ appointments }) => appointments.includes(this.root)) ? false : null;
  }

  /** `null` if they are two firms, and none has been declared. */
  areAffiliated(a: string, b: string, ts: Micros): boolean | null {
    if (a !== b && this.shared.firms.size === 0) return null;
    return (this.firmAt(a, ts)?.group ?? a) === (this.firmAt(b, ts)?.group ?? b);
  }

  private firmAt(firm: string, ts: Micros): Firm | undefined {
    const since = this.changes.slice(this.changes.findLastIndex((change) => change.ts <= ts) + 1);
    const change = since.find((one) => one.firm === firm);
    return change ? change.was : this.shared.firms.get(firm);
  }
}
