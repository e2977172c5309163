import { expect, it } from '@jest/globals';
import { scratchFile } from '#test/files';
import { partsOf, zip } from '#test/workbooks';
import { checkPack, packedFile, plainFileName, writeManifest, zipPack } from './index.js';

const files = new Map([
  ['a.txt', Buffer.from('one')],
  ['in/b.txt', Buffer.from('two')],
]);
const manifest = writeManifest(
  'A pack',
  {},
  [...files].map(([path, content]) => packedFile(path, content)),
);
const check = (bytes) => checkPack(scratchFile('pack.zip', bytes), 'pack.zip');

it('finds a pack whole, even when it has been zipped again', async () => {
  const bytes = await zipPack(manifest, files);
  for (const one of [bytes, zip({ 'in/': '', ...(await partsOf(bytes)) })])
    expect(await check(one)).toMatchObject({ title: 'A pack', files: 2, problems: [] });
});

it('names each file that was changed, removed or added', async () => {
  const parts = {
    ...(await partsOf(await zipPack(manifest, files))),
    'a.txt': 'One',
    'c.txt': 'three',
    SHA256SUMS: '',
  };
  delete parts['in/b.txt'];
  expect((await check(zip(parts))).problems).toEqual([
    'a.txt was changed',
    'in/b.txt was removed',
    'SHA256SUMS was changed',
    'c.txt was added',
  ]);
});

it('says why a file is no pack', async () => {
  const cut = (await zipPack(manifest, files)).subarray(0, 300);
  for (const [bytes, why] of [
    ['', 'it is not a zip file'],
    [cut, 'damaged or cut short'],
    [zip({ 'a.txt': 'one' }), 'it has no manifest.json'],
    [zip({ 'manifest.json': '[]' }), 'is not one that Gavel wrote'],
    [zip({ 'a.txt': 'one' }, { 'a.txt': { size: 2 ** 31 } }), 'unpacks to more than 1,024 MiB'],
  ] as const)
    await expect(check(bytes)).rejects.toThrow(new RegExp(`^pack.zip cannot be read as a pack: .*${why}`));
});

it('makes any name safe to save', () => {
  expect(['C:\\x\\a?.pdf', '..', '-rf', 'réponse (2).pdf', 'a\nb'].map(plainFileName)).toEqual([
    'C_x_a_.pdf',
    'file',
    'rf',
    'réponse (2).pdf',
    'a_b',
  ]);
  expect(plainFileName(`${'語'.repeat(200)}.pdf`)).toBe(`${'語'.repeat(48)}.pdf`);
});
