import { Controller, Inject, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { teamFigures, type Period, type TeamFigures } from '#cases';
import { TaskService } from '#jobs';
import { Store } from '#store';
import { workbookFile, XLSX } from '../http/download.js';
import { month } from '../http/fields.js';
import { Input, READERS, Route } from '../http/route.js';

const READ = {
  allow: READERS,
  audit: true,
  input: z.strictObject({ from: month.optional(), to: month.optional() }),
} as const;

@ApiTags('Cases')
@Controller()
export class TeamController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  @Route('GET /v1/team', { summary: "Read the team's figures", ...READ, returns: 'TeamFigures' })
  figures(@Input() period: Period): Promise<TeamFigures> {
    return teamFigures(this.store, period);
  }

  @Route('GET /v1/team/workbook', { summary: "Export the team's figures", ...READ, gives: XLSX })
  async workbook(@Input() period: Period): Promise<StreamableFile> {
    return workbookFile(await this.tasks.run('teamWorkbook', period), 'team');
  }
}
