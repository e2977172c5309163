import { Button, Group, NativeSelect, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import type { ChangeEvent, ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, statusOf, type Shape } from '../api/client';
import { useChange, useMe, useUrlState } from '../api/hooks';
import { Ask } from '../parts/forms';
import { Facts, Section } from '../parts/layout';
import { To } from '../parts/links';
import { Failure } from '../parts/loaded';
import { capital } from '../words';

type Shown = Shape<'ShownDetector'>;
type Fields = Record<'name' | keyof Shown['definition'], string>;

interface Draft {
  readonly fields: Fields;
  /** The version that it began from. */
  readonly base: number;
  /** The latest version when the typing began. */
  readonly seen: number | null;
}

const PRIORITIES = ['high', 'medium', 'low'].map((value) => ({ value, label: capital(value) }));
const BLANK: Fields = {
  name: 'own_',
  about: '',
  rule: '4.1',
  leastInstances: '1',
  priority: 'medium',
  query: `SELECT ended_by AS firm, ended_at AS at, class, series, auction,
       format('Ended an auction of %s after %s ms', firm, round(elapsed_ms)) AS what
FROM auctions
WHERE ended_by IS NOT NULL AND elapsed_ms < 500`,
};

/** What is typed stays in this browser until it is saved or discarded, whatever happens to the page or the session. */
export function Editor({ shown }: { shown?: Shown }): ReactNode {
  const navigate = useNavigate();
  const [typed, setDraft, discard] = useLocalStorage<Draft | null>({
    key: `detector ${shown?.name ?? 'new'} by ${useMe().name}`,
    defaultValue: null,
    getInitialValueInEffect: false,
  });
  // Another version, asked for by its number, is shown as it was saved, and typing there would replace the draft.
  const isElsewhere = Number(useUrlState()[0].version ?? typed?.base) !== typed?.base && typed !== null;
  const draft = isElsewhere ? null : typed;
  const stored = shown && { ...shown.definition, name: shown.name };
  const fields = draft?.fields ?? (stored ? { ...stored, leastInstances: String(stored.leastInstances) } : BLANK);
  const [latest, seen] = [shown?.latest ?? 0, draft?.seen ?? shown?.latest ?? 0];

  const saving = useChange(async () => {
    const { name, leastInstances, priority, ...words } = fields;
    const body = { ...words, leastInstances: Number(leastInstances), priority: priority as Shape<'Priority'>, seen };
    try {
      const { data } = await api.POST('/v1/detectors/{name}/versions', { params: { path: { name } }, body });
      if (data?.version === seen) throw new Error(`That is what version ${seen} says already, so nothing was saved.`);
    } catch (error) {
      // The refusal says who saved what meanwhile, and saving again then goes on top of that.
      if (statusOf(error) === 409) setDraft((now) => now && { ...now, seen: null });
      throw error;
    }
    discard();
    await navigate(`/detectors/${name}`);
  });
  const field = (name: keyof Fields): object => ({
    value: fields[name],
    required: true,
    readOnly: saving.isPending || isElsewhere,
    onChange: ({ currentTarget }: ChangeEvent<HTMLInputElement>): void => {
      const base = draft?.base ?? shown?.version ?? 0;
      if (!isElsewhere) setDraft({ fields: { ...fields, [name]: currentTarget.value }, base, seen });
    },
  });

  return (
    <Section
      title={
        shown ? (draft ? `Your changes to version ${draft.base}` : `Version ${shown.version}`) : 'Its first version'
      }
      about={
        draft ? (
          'Not saved yet, so no back-test or adoption includes this. The browser keeps what you have typed.'
        ) : isElsewhere ? (
          <To to={`/detectors/${fields.name}`}>Go to your unsaved changes</To>
        ) : (
          'A saved version never changes. Editing it makes the next.'
        )
      }
      actions={
        draft && (
          <Ask
            label="Discard"
            title="Discard what you have typed"
            submit="Discard it"
            onSubmit={() => Promise.resolve().then(saving.reset).then(discard)}
          />
        )
      }
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          saving.mutate();
        }}
      >
        <Stack gap="xs">
          <Group gap="xs" align="flex-end">
            {!shown && (
              <TextInput
                label="Name"
                pattern="own_[a-z0-9_]{1,36}"
                title="own_ and then small letters, digits and underscores"
                flex={1}
                {...field('name')}
              />
            )}
            <TextInput label="Rule" w={130} {...field('rule')} />
            <TextInput label="Least instances" type="number" min={1} w={120} {...field('leastInstances')} />
            <NativeSelect label="Priority" data={PRIORITIES} {...field('priority')} />
          </Group>
          <TextInput label="What it looks for" placeholder="A sentence that its flags will carry" {...field('about')} />
          <Textarea
            label="Query"
            autosize
            minRows={7}
            spellCheck={false}
            styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)', fontSize: 12 } }}
            {...field('query')}
          />
          <Failure error={saving.error} />
          <Group justify="flex-end">
            <Button type="submit" loading={saving.isPending} disabled={shown && !draft}>
              Save as version {latest + 1}
            </Button>
          </Group>
        </Stack>
      </form>
    </Section>
  );
}

export function Guide(): ReactNode {
  return (
    <Section title="Writing a query" about="One SELECT, with a row for each instance. It sees one month at a time.">
      <Facts
        facts={{
          Reads: 'auctions, trades, orders, responses, cancels, firms',
          Gives: 'firm, at, class, what',
          'May give': 'series, auction, message, harm, premium',
          Limits: '10,000 rows and 30 s for a month',
        }}
      />
      <Text size="xs" c="dimmed">
        A firm counts toward its group at the time. Join on trading_day too, which is much quicker. The manual lists
        each view&apos;s columns, under “Your own detectors”.
      </Text>
    </Section>
  );
}
