import { NativeSelect, SimpleGrid } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { api, urlOf } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { Download } from '../parts/download';
import { AskedJob } from '../data/asked-job';
import { FileDrop } from '../parts/file-drop';
import { Form, type Fields } from '../parts/forms';
import { Section, View } from '../parts/layout';
import { To } from '../parts/links';
import { PagedRows } from '../parts/table';
import { clock, who } from '../words';
import { Figures } from './figures';

const CODES = [
  { value: '', label: 'Tell by the layout' },
  { value: 'thetadata', label: "ThetaData's" },
  { value: 'datashop', label: "Cboe DataShop's" },
];

export function PrintsView(): ReactNode {
  const [{ job }, set] = useUrlState();
  const [files, setFiles] = useState<readonly File[]>([]);
  const earlier = usePaged(['prints'], (cursor) =>
    api.GET('/v1/jobs', { params: { query: { kind: 'prints', cursor, limit: 4 } } }),
  );
  async function send({ text }: Fields): Promise<void> {
    if (files.length === 0) throw new Error('Choose a file first.');
    const form = new FormData();
    for (const file of files) form.append('file', file);
    const query: object = { codes: text('codes') };
    const { data } = await api.POST('/v1/prints', { params: { query }, body: {}, bodySerializer: () => form });
    setFiles([]);
    set({ job: String(data?.id), condition: undefined });
  }
  return (
    <View
      title="The public tape"
      about="Where each kind of trade prints against the quote, on each exchange. The record is not touched."
    >
      <SimpleGrid cols={2} spacing="sm">
        <Section title="Count prints" about="CSV or xlsx from ThetaData, Barchart or Cboe, as it was downloaded.">
          <Form submit="Count" onSubmit={send} onDone={() => undefined}>
            <FileDrop files={files} setFiles={setFiles} />
            <NativeSelect name="codes" label="Numbered conditions" data={CODES} w={200} />
          </Form>
        </Section>
        <Section title="Counted before">
          <PagedRows
            paged={earlier}
            empty="Nothing yet."
            columns={[
              ['Files', ({ id, title }) => <To to={urlOf('/prints', { job: id })}>{title}</To>],
              ['By', ({ by }) => who(by), 'tight'],
              ['When', ({ startedAt }) => clock(startedAt), 'tight'],
            ]}
          />
        </Section>
      </SimpleGrid>
      {job && (
        <AskedJob key={job} id={Number(job)}>
          {({ id, result }) =>
            result?.prints && (
              <Figures
                report={result.prints}
                download={<Download href={`/v1/prints/${id}/workbook`}>Workbook</Download>}
              />
            )
          }
        </AskedJob>
      )}
    </View>
  );
}
