import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { projectFile } from './files.js';

export const compose = parse(readFileSync(projectFile('docker-compose.yml'), 'utf8'), { merge: true });
