import { compareText } from '#base';
import {
  changeLayer,
  type Cents,
  type ClassMessage,
  type FirmMessage,
  type Leg,
  type Origin,
  type Route,
  type SettingsLayer,
  type Side,
} from '#market';

/* What one trading day hands to the next. It is stored as JSON, and equal states give equal text. */

export type FirmEntry = Pick<FirmMessage, 'firm' | 'group' | 'appointments'>;

/** What every class starts from: the settings of `*`, and the firms in order of name. */
export interface SharedCarry {
  readonly settings: SettingsLayer;
  readonly firms: readonly FirmEntry[];
}

export interface CarriedOrder {
  readonly id: string;
  readonly firm: string;
  readonly origin: Origin;
  readonly side: Side;
  readonly price: Cents | null;
  readonly originalQty: number;
  readonly qty: number;
  /** A series, or a strategy's legs in normal form. */
  readonly instrument: string | readonly Leg[];
  readonly place: 'book' | Route;
}

/** One class's own settings, and its GTC orders in time order. */
export interface ClassCarry {
  readonly settings: SettingsLayer;
  readonly orders: readonly CarriedOrder[];
}

export const NO_SHARED_CARRY: SharedCarry = { settings: {}, firms: [] };
export const NO_CLASS_CARRY: ClassCarry = { settings: {}, orders: [] };

/** Follows the messages that concern every class. */
export class SharedState {
  settings: SettingsLayer;
  readonly firms: Map<string, FirmEntry>;

  constructor(carry: SharedCarry) {
    this.settings = carry.settings;
    this.firms = new Map(carry.firms.map((entry) => [entry.firm, entry]));
  }

  accept(message: ClassMessage | FirmMessage): void {
    if (message.type === 'class') {
      this.settings = changeLayer(this.settings, message.settings);
    } else {
      const { firm, group, appointments } = message;
      this.firms.set(firm, { firm, group, appointments });
    }
  }

  carry(): SharedCarry {
    return { settings: this.settings, firms: [...this.firms.values()].sort((a, b) => compareText(a.firm, b.firm)) };
  }
}
