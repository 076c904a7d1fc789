import { Controller, Get, HttpCode, Param, Post, Query, Req, StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, ApiConsumes, ApiParam } from '@nestjs/swagger';
import type { Request } from 'express';
import { z } from 'zod';
import { idField, record, Refusal } from '#basics';
import { fileOptionFields, type OutputTable } from '#formats';
import { Called } from '../access/access.guard.js';
import { Caller } from '../access/caller.js';
import { bodyOf, queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { knowledgeSchema, momentSchema } from '../journal/moment.js';
import { PortfolioReportQuery } from '../portfolios/portfolio-report.query.js';
import { OrdersQuery } from '../proposals/orders.query.js';
import { ImportFilesCommand } from './import-files.command.js';
import { type ImportReceipt, importReceiptSchema } from './import-receipt.js';
import { FILE_FORMATS, type FileFormat, fileOf, ordersTable, reportTable } from './report-tables.js';
import { filesIn } from './uploads.js';

const MOST_UPLOAD_BYTES = 32 * 2 ** 20;
const REPORTS = ['risk', 'positions', 'cashflows'] as const;

const uploadSchema = record({
  ...fileOptionFields,
  name: idField.optional().describe("The file's name, for messages and the log"),
  dryRun: z.enum(['true', 'false']).optional().describe('Check everything and store nothing'),
});

const fileNames = (names: readonly string[]) =>
  names.flatMap((name) => FILE_FORMATS.map((format) => `${name}.${format}`));

/** The name that is sent back is one of a fixed few, so no user's text reaches a header. */
function wanted<Name extends string>(file: string, names: readonly Name[]): [Name, FileFormat] {
  if (fileNames(names).includes(file)) return file.split('.') as [Name, FileFormat];
  throw new Refusal(
    'not-found',
    'unknown-file',
    `There is no such file. Ask for one of ${fileNames(names).join(', ')}.`,
  );
}

async function download(table: OutputTable, name: string, format: FileFormat): Promise<StreamableFile> {
  const { mediaType, bytes } = await fileOf(table, format);
  return new StreamableFile(bytes, { type: mediaType, disposition: `attachment; filename="${name}.${format}"` });
}

@Controller('v1')
export class FilesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Post('files')
  @HttpCode(200)
  @Route('Import a table or a policy, or a form of several: all or nothing', {
    needs: 'writer',
    query: uploadSchema,
    response: { ImportReceipt: importReceiptSchema },
  })
  @ApiConsumes('application/octet-stream', 'multipart/form-data')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async upload(@Called() caller: Caller, @Query() query: unknown, @Req() request: Request): Promise<ImportReceipt> {
    const body = await bodyOf(request, MOST_UPLOAD_BYTES);
    const { name = 'upload', dryRun, ...options } = queryOf(uploadSchema, query);
    const files = await filesIn(body, request.headers['content-type'] ?? '', name);
    return this.commands.execute(new ImportFilesCommand({ files, options, isDryRun: dryRun === 'true' }, caller));
  }

  @Get('portfolios/:portfolio/files/:file')
  @Route('A report as CSV or XLSX', { needs: 'reader', query: momentSchema, response: 'application/octet-stream' })
  @ApiParam({ name: 'file', enum: fileNames(REPORTS) })
  async report(
    @Param('portfolio') portfolio: string,
    @Param('file') file: string,
    @Query() query: unknown,
  ): Promise<StreamableFile> {
    const [name, format] = wanted(file, REPORTS);
    const report = await this.queries.execute(new PortfolioReportQuery(name, portfolio, queryOf(momentSchema, query)));
    return download(reportTable(report), name, format);
  }

  @Get('proposals/:proposal/files/:file')
  @Route("A proposal's orders as CSV or XLSX", {
    needs: 'reader',
    query: knowledgeSchema,
    response: 'application/octet-stream',
  })
  @ApiParam({ name: 'file', enum: fileNames(['orders']) })
  async orders(
    @Param('proposal') id: string,
    @Param('file') file: string,
    @Query() query: unknown,
  ): Promise<StreamableFile> {
    const [name, format] = wanted(file, ['orders']);
    const orders = await this.queries.execute(new OrdersQuery(id, queryOf(knowledgeSchema, query)));
    return download(ordersTable(orders), name, format);
  }
}
