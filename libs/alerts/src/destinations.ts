import { digestOf, User, type Store } from '#store';
import { isAddress, type AlertSettings } from './settings.js';

export const CHANNELS = ['mail', 'webhook'] as const;
export type Channel = (typeof CHANNELS)[number];

export interface Destination {
  readonly channel: Channel;
  /** A webhook's path may be a secret, so it is kept as its origin, a space and a hash. */
  readonly address: string;
  /** Set if it is mailed as an owner, and not as one of the team. */
  readonly owner: string | null;
}

export function shownAddress({ address }: Pick<Destination, 'address'>): string {
  return address.replace(/ .*/, '');
}

/** Where the settings and the users, as they now stand, let an alert go. */
export class Destinations {
  private constructor(
    private readonly settings: AlertSettings,
    private readonly disabled: readonly string[],
  ) {}

  static async of(store: Store, settings: AlertSettings): Promise<Destinations> {
    const disabled = await store.dataSource.manager.findBy(User, { disabled: true });
    return new Destinations(
      settings,
      disabled.map(({ name }) => name),
    );
  }

  /** The webhook, and the owner or else the team. */
  for(owner: string | null, isPersonal: boolean): Destination[] {
    const own = owner === null ? [] : this.owner(owner);
    return [...(own.length > 0 || isPersonal ? own : this.team()), ...this.webhook()];
  }

  has({ channel, address, owner }: Destination): boolean {
    return this.for(owner, owner !== null).some((one) => one.channel === channel && one.address === address);
  }

  owner(name: string): Destination[] {
    const address = this.addressOf(name);
    const isAllowed = isAddress(address) && this.settings.mail?.domains.some((one) => address.endsWith(`@${one}`));
    return isAllowed ? this.mailTo([address], name.toLowerCase()) : [];
  }

  private team(): Destination[] {
    return this.mailTo(this.settings.mail?.team ?? [], null);
  }

  private webhook(): Destination[] {
    const url = this.settings.webhook?.url;
    return url ? [{ channel: 'webhook', address: `${url.origin} ${digestOf(url.href)}`, owner: null }] : [];
  }

  private mailTo(addresses: readonly string[], owner: string | null): Destination[] {
    return addresses
      .filter((address) => !this.disabled.some((name) => this.addressOf(name) === address))
      .map((address) => ({ channel: 'mail', address, owner }));
  }

  private addressOf(name: string): string {
    return (name.includes('@') ? name : `${name}@${this.settings.mail?.domains[0] ?? ''}`).toLowerCase();
  }
}
