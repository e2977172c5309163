import type { EntityManager } from 'typeorm';
import { listed, NotFoundError, type Actor } from '#base';
import type { Day } from '#market';
import { HolidayEntry, seal, type Store } from '#store';

export type Holiday = HolidayEntry & { readonly name: string };

/** The calendar as it stands, in order. */
export async function readHolidays(manager: EntityManager): Promise<Holiday[]> {
  const entries = await manager.find(HolidayEntry, { order: { day: 'ASC', id: 'ASC' } });
  return entries.filter(
    (entry, index): entry is Holiday => entry.name !== null && entries[index + 1]?.day !== entry.day,
  );
}

/** The weekdays on which no data is expected. */
export class Holidays {
  constructor(private readonly store: Store) {}

  list(): Promise<Holiday[]> {
    return readHolidays(this.store.dataSource.manager);
  }

  async remove(days: readonly Day[], actor: Actor): Promise<void> {
    const calendar = new Set((await this.list()).map(({ day }) => day));
    const absent = days.filter((day) => !calendar.has(day));
    if (absent.length > 0) throw new NotFoundError(`The calendar does not list ${listed(absent)}`);
    await this.set(days, null, actor);
  }

  /** With no name, they become trading days again. */
  async set(days: readonly Day[], name: string | null, actor: Actor): Promise<void> {
    await this.store.dataSource.transaction(async (manager) => {
      for (const day of days) {
        const { id } = await manager.save(HolidayEntry, { day, name, actor, at: new Date() });
        await seal(manager, 'holiday', id);
      }
    });
  }
}
