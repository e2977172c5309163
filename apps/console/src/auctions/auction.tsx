import { ActionIcon, Anchor, Button, Group, SimpleGrid, Slider, Text } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { IconChevronLeft, IconChevronRight, IconPlayerPause, IconPlayerPlay } from '@tabler/icons-react';
import { useEffect, useState, type ReactNode } from 'react';
import { hooks, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { Columns, Facts, Notes, Section, Tag, View } from '../parts/layout';
import { MessageLink } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { SourceTag } from '../parts/source';
import { Rows } from '../parts/table';
import { clock, count, mechanismName, seconds } from '../words';
import { PriceChart } from './price-chart';

type Story = Shape<'Story'>;

const STEP_MS = 900;

export function AuctionView(): ReactNode {
  const [{ class: root = '', day = '', id = '' }] = useUrlState();
  const query = hooks.useQuery('get', '/v1/auctions/{class}/{day}/{id}', {
    params: { path: { class: root, day, id } },
  });
  const story = query.data;
  return (
    <View
      title={`${story ? `${mechanismName(story.mechanism)} auction` : 'Auction'} ${id}`}
      about={
        story && (
          <>
            {story.told.order} Started {clock(story.startedAt, 3)}, exchange time. <SourceTag source={story.source} />
          </>
        )
      }
    >
      <Loaded query={query} lines={12}>
        {(shown) => <Replay story={shown} />}
      </Loaded>
    </View>
  );
}

function Replay({ story }: { story: Story }): ReactNode {
  const { told, fills, notes } = story;
  const moments = story.moments.filter(({ notable }) => notable);
  const [state, set] = useUrlState();
  const [wantsToPlay, setPlaying] = useState(false);
  const asked = Number(state.step) - 1;
  const at = moments[asked]
    ? asked
    : Math.max(
        moments.findIndex(({ endedIt }) => endedIt),
        0,
      );
  const [now, isLast] = [moments[at], at === moments.length - 1];
  const isPlaying = wantsToPlay && !isLast;
  const go = (index: number): void => set({ step: String(Math.min(Math.max(index, 0), moments.length - 1) + 1) }, true);
  const step = (index: number): void => {
    setPlaying(false);
    go(index);
  };
  const play = (): void => {
    if (!isPlaying && (isLast || now?.endedIt)) go(0);
    setPlaying(!isPlaying);
  };
  useEffect(() => {
    const timer = isPlaying ? setTimeout(() => go(at + 1), STEP_MS) : undefined;
    return (): void => clearTimeout(timer);
  });
  useHotkeys([
    ['j', (): void => step(at + 1)],
    ['k', (): void => step(at - 1)],
  ]);
  if (!now) return null;

  return (
    <>
      <Notes tone="info" notes={notes} />
      <Columns
        span={7.5}
        aside={
          <>
            <Book moment={now} />
            <Section title="Fills" about={told.result}>
              <Rows
                rows={fills}
                empty="Nothing traded."
                columns={
                  story.source === 'record'
                    ? [['Trade', ({ what }): string => what]]
                    : [
                        ['Paragraph', ({ rule }): ReactNode => <Tag tone="info">{rule}</Tag>, 'tight'],
                        ['Arithmetic', ({ what }): string => what],
                      ]
                }
              />
            </Section>
            <Section title="At the start">
              <Facts facts={{ Market: told.market, Stop: told.stop, Timer: told.timer }} />
            </Section>
          </>
        }
      >
        <Section title="Price against time" about={told.ending}>
          <PriceChart story={story} cursorMs={now.elapsedMs} />
          <Group gap={6} wrap="nowrap">
            <ActionIcon
              variant="default"
              size={30}
              aria-label="Previous step"
              title="Previous step (k)"
              onClick={() => step(at - 1)}
            >
              <IconChevronLeft size={16} />
            </ActionIcon>
            <Button
              w={84}
              onClick={play}
              leftSection={isPlaying ? <IconPlayerPause size={14} /> : <IconPlayerPlay size={14} />}
            >
              {isPlaying ? 'Pause' : 'Play'}
            </Button>
            <ActionIcon
              variant="default"
              size={30}
              aria-label="Next step"
              title="Next step (j)"
              onClick={() => step(at + 1)}
            >
              <IconChevronRight size={16} />
            </ActionIcon>
            <Slider
              flex={1}
              mx="xs"
              size="sm"
              thumbLabel="Step"
              label={null}
              min={0}
              max={moments.length - 1}
              value={at}
              onChange={step}
            />
            <Text size="xs" c="dimmed" flex="none">
              {at + 1} of {moments.length}
            </Text>
          </Group>
        </Section>
        <Section
          title="What happened"
          about="Seconds from the start. Quotes that left the best prices alone are left out."
        >
          <Rows
            rows={moments}
            current={at}
            columns={[
              [
                'At',
                ({ elapsedMs }, index) => (
                  <Anchor component="button" onClick={() => step(index)}>
                    {seconds(elapsedMs)}
                  </Anchor>
                ),
                'number',
              ],
              ['Firm', ({ firm }) => firm, 'tight'],
              [
                'What',
                ({ what, endedIt }) => (
                  <>
                    {what} {endedIt && <Tag tone="warning">The end</Tag>}
                  </>
                ),
              ],
              ['Message', ({ message }) => message && <MessageLink name={message} />, 'number'],
            ]}
          />
        </Section>
      </Columns>
    </>
  );
}

function Book({ moment: { market, elapsedMs, what } }: { moment: Shape<'Moment'> }): ReactNode {
  return (
    <Section title={`The book at ${seconds(elapsedMs)}`} about={<span aria-live="polite">After: {what}</span>}>
      <SimpleGrid cols={2} spacing="xs" style={{ alignItems: 'start' }}>
        {(['buy', 'sell'] as const).map((side) => (
          <Rows
            key={side}
            rows={market.book[side].slice(0, 8)}
            empty={side === 'buy' ? 'No bids.' : 'No offers.'}
            columns={[
              [side === 'buy' ? 'Bid' : 'Offer', ({ price }) => price, 'number'],
              ['Size', ({ qty }) => count(qty), 'number'],
              ['Firm', ({ firm, origin }) => `${firm}${origin === 'customer' ? ' (cust.)' : ''}`],
            ]}
          />
        ))}
      </SimpleGrid>
    </Section>
  );
}
