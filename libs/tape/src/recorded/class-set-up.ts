import { SharedState } from '#engine';
import {
  ALL_CLASSES,
  changeLayer,
  effectiveSettings,
  type ClassMessage,
  type ClassSettings,
  type FirmMessage,
  type SettingsLayer,
} from '#market';
import type { DayStart } from '../day-start.js';

/** A class's settings and the firms, as they stand at this moment of its day. */
export class ClassSetUp {
  ownSettings: SettingsLayer;
  private readonly root: string;
  private readonly shared: SharedState;

  constructor({ class: root, shared, own }: DayStart) {
    this.root = root;
    this.shared = new SharedState(shared);
    this.ownSettings = own.settings;
  }

  get settings(): ClassSettings {
    return effectiveSettings(this.shared.settings, this.ownSettings);
  }

  accept(message: ClassMessage | FirmMessage): void {
    if (message.type === 'firm' || message.class === ALL_CLASSES) this.shared.accept(message);
    else this.ownSettings = changeLayer(this.ownSettings, message.settings);
  }

  /** `null` if no firm at all is appointed: a class has market makers, so the list is missing. */
  isAppointed(firm: string): boolean | null {
    const { firms } = this.shared;
    if (firms.get(firm)?.appointments.includes(this.root)) return true;
    return [...firms.values()].some(({ appointments }) => appointments.includes(this.root)) ? false : null;
  }

  /** `null` if they are two firms, and none has been declared. */
  areAffiliated(a: string, b: string): boolean | null {
    const { firms } = this.shared;
    if (a !== b && firms.size === 0) return null;
    return (firms.get(a)?.group ?? a) === (firms.get(b)?.group ?? b);
  }
}
