import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Section, Stat } from '../parts/layout';
import { FirmLink } from '../parts/links';
import { type Column, SomeRows } from '../parts/table';
import { capital, count, dollars } from '../words';
import type { Flag } from './labels';

type Evidence = Flag['evidence'];

/** Evidence from the first release keeps premium where harm now stands. */
function amountsOf({ harm, premium }: Evidence, instance?: Shape<'Instance'>): { harm?: string; premium?: string } {
  const amount = instance?.harm ?? harm.dollars;
  if (harm.measure === 'value of contracts') return { premium: amount };
  const isKnown = harm.measure !== 'not measured' && !instance?.unmeasured;
  return { harm: isKnown ? amount : undefined, premium: instance ? instance.premium : premium };
}

const shown = (amount: string | undefined): ReactNode => amount && dollars(amount);

const isGain = (harm: string): boolean => harm.startsWith('-');

function withNote(amount: string | undefined, note: ReactNode): ReactNode {
  return (
    <>
      {shown(amount)}
      <Text size="xs" c="dimmed">
        {note}
      </Text>
    </>
  );
}

export const FLAG_AMOUNTS: readonly Column<Flag>[] = [
  [
    'Harm',
    ({ evidence }) => {
      const { harm } = amountsOf(evidence);
      return withNote(harm, harm === undefined ? 'not measured' : isGain(harm) ? 'a gain' : evidence.harm.measure);
    },
    'number',
  ],
  ['Premium', ({ evidence }) => shown(amountsOf(evidence).premium), 'number'],
];

/** Only those that the flag has. */
export function instanceAmounts(evidence: Evidence): (Column<Shape<'Instance'>> | false)[] {
  const { harm, premium } = amountsOf(evidence);
  return [
    harm !== undefined && ['Harm', (one): ReactNode => shown(amountsOf(evidence, one).harm) ?? 'not known', 'number'],
    premium !== undefined && ['Premium', (one): ReactNode => shown(amountsOf(evidence, one).premium), 'number'],
  ];
}

export function HarmStat({ evidence }: { evidence: Evidence }): ReactNode {
  const { low, high, measure } = evidence.harm;
  const { harm, premium } = amountsOf(evidence);
  if (harm !== undefined) {
    const about = low && high ? `95% interval ${dollars(low)} to ${dollars(high)}` : capital(measure);
    return <Stat label={isGain(harm) ? 'Harm (a gain)' : 'Harm'} value={dollars(harm)} about={about} />;
  }
  return premium === undefined ? (
    <Stat label="Harm" value="n/a" about="Not measured" />
  ) : (
    <Stat label="Premium" value={dollars(premium)} about="The harm is not measured" />
  );
}

export function BorneBy({ evidence: { harm } }: { evidence: Evidence }): ReactNode {
  return (
    harm.borneBy && (
      <Section title="Who bore the harm" about={`${capital(harm.measure)}. An amount under zero is a gain.`}>
        <SomeRows
          rows={harm.borneBy}
          first={5}
          columns={[
            ['Firm', ({ firm }) => <FirmLink name={firm} />, 'tight'],
            ['Who', ({ who }) => who],
            ['Instances', ({ instances }) => count(instances), 'number'],
            ['Harm', (one) => dollars(one.dollars), 'number'],
          ]}
        />
      </Section>
    )
  );
}
