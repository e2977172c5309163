import { Group, NativeSelect, Text } from '@mantine/core';
import { useEffect, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { api, hooks, queries, urlOf, type Shape } from '../api/client';
import { useMe, useUrlState } from '../api/hooks';
import { AskedJob } from '../data/asked-job';
import { Ask, Reason } from '../parts/forms';
import { Columns, Note, Section, View } from '../parts/layout';
import { To } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { SomeRows } from '../parts/table';
import { clock, who } from '../words';
import { BackTest } from './back-test';
import { Editor, Guide } from './editor';
import { adoptedText, StateTag } from './list';

type Shown = Shape<'ShownDetector'>;

const DONE = { saved: 'Saved', tested: 'Back-tested', adopted: 'Adopted', retired: 'Retired' };

function WithGuide({ children, side }: { children: ReactNode; side?: ReactNode }): ReactNode {
  return (
    <Columns
      span={8.5}
      aside={
        <>
          <Guide />
          {side}
        </>
      }
    >
      {children}
    </Columns>
  );
}

export function NewDetectorView(): ReactNode {
  return (
    <View title="New detector" about="Saving checks the query. It raises no flag until it is back-tested and adopted.">
      <WithGuide>
        <Editor />
      </WithGuide>
    </View>
  );
}

export function DetectorView(): ReactNode {
  const { name = '' } = useParams();
  const [{ version, job }] = useUrlState();
  const params = { path: { name }, query: { version: version === undefined ? undefined : Number(version) } };
  const query = hooks.useQuery('get', '/v1/detectors/{name}', { params });
  const { data } = query;
  return (
    <View
      title={name}
      about={
        data && (
          <Group gap="xs">
            <StateTag detector={data} /> {data.state === 'adopted' && `${adoptedText(data)}.`}
            {data.state !== 'draft' && <To to={urlOf('/flags', { pattern: name })}>Its flags</To>}
          </Group>
        )
      }
      actions={data && <Actions shown={data} />}
    >
      <Loaded query={query} lines={12}>
        {(shown) => (
          <WithGuide side={<History shown={shown} />}>
            <Editor key={name} shown={shown} />
            {job !== undefined && (
              <AskedJob id={Number(job)}>{(ended) => <Ended key={job} job={ended} shown={shown} />}</AskedJob>
            )}
            <BackTest shown={shown} />
          </WithGuide>
        )}
      </Loaded>
    </View>
  );
}

/** What the job did is on the detector, which is read again. A failure is told here unless the back-test tells it. */
function Ended({ job: { state, failure }, shown }: { job: Shape<'Job'>; shown: Shown }): ReactNode {
  useEffect(() => {
    void queries.invalidateQueries({ queryKey: ['get', '/v1/detectors/{name}'] });
  }, []);
  const why = failure?.detail ?? 'Its server stopped before it had finished.';
  const isTold = shown.test?.failure && why.endsWith(shown.test.failure.message);
  return state !== 'done' && !isTold && <Note tone="bad">{why}</Note>;
}

function Actions({ shown: { name, version, latest, state } }: { shown: Shown }): ReactNode {
  const [, set] = useUrlState();
  const versions = Array.from({ length: latest }, (_, at) => String(latest - at));
  return (
    <>
      <NativeSelect
        aria-label="Version"
        data={versions.map((value) => ({ value, label: `Version ${value}` }))}
        value={String(version)}
        onChange={({ currentTarget }) => set({ version: currentTarget.value, job: undefined })}
      />
      <Ask
        label="Retire"
        title={`Retire ${name}`}
        about="It stops running. Its flags keep their history, and those that nobody has taken up leave the queue."
        submit="Retire"
        offered={useMe().is('supervisor') && state === 'adopted'}
        onSubmit={({ text }) =>
          api
            .POST('/v1/detectors/{name}/retirement', {
              params: { path: { name } },
              body: { reason: text('reason') ?? '' },
            })
            .then(({ data }) => set({ job: String(data?.id) }, true))
        }
      >
        <Reason />
      </Ask>
    </>
  );
}

function History({ shown: { history } }: { shown: Shown }): ReactNode {
  return (
    <Section title="History">
      <SomeRows
        rows={history.toReversed()}
        first={8}
        columns={[
          [
            'Newest first',
            ({ action, version, from, reason, by, at }) => (
              <>
                {DONE[action]} version {version}
                {from !== null && ` from ${from}`}
                {reason !== null && `: ${reason}`}
                <Text size="xs" c="dimmed">
                  {who(by)}, {clock(at)}
                </Text>
              </>
            ),
          ],
        ]}
      />
    </Section>
  );
}
