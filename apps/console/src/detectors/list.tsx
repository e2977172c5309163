import { Button, Paper } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { fromWhen } from '../admin/from-month';
import { api, type Shape } from '../api/client';
import { usePaged } from '../api/hooks';
import { Tag, View, type Tone } from '../parts/layout';
import { To } from '../parts/links';
import { PagedRows } from '../parts/table';
import { capital } from '../words';

type Listed = Shape<'ListedDetector'>;

const TONES: Record<Listed['state'], Tone> = { draft: 'info', adopted: 'good', retired: 'plain' };

export function StateTag({ detector: { state } }: { detector: Listed }): ReactNode {
  return <Tag tone={TONES[state]}>{capital(state)}</Tag>;
}

export function adoptedText({ inForce }: Listed): string {
  return capital(inForce.map(({ version, from }) => `version ${version} ${fromWhen(from)}`).join(', then '));
}

export function DetectorsView(): ReactNode {
  const paged = usePaged(['detectors'], (cursor) => api.GET('/v1/detectors', { params: { query: { cursor } } }));
  return (
    <View
      title="Own detectors"
      about="Each is a saved SQL query. Once a version is back-tested and a supervisor adopts it, its rows become flags."
      actions={
        <Button component={Link} to="/detectors/new">
          New detector
        </Button>
      }
    >
      <Paper className="section" p="sm">
        <PagedRows
          paged={paged}
          empty="None has been saved yet."
          columns={[
            ['Name', ({ name }) => <To to={`/detectors/${name}`}>{name}</To>, 'tight'],
            ['Looks for', ({ about }) => about],
            ['State', (detector) => <StateTag detector={detector} />, 'tight'],
            ['Adopted', adoptedText],
            ['Versions', ({ latest }) => latest, 'number'],
          ]}
        />
      </Paper>
    </View>
  );
}
