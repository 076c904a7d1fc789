import { Module } from '@nestjs/common';
import { FilesController } from './files.controller.js';
import { ImportFilesHandler } from './import-files.command.js';

@Module({ controllers: [FilesController], providers: [ImportFilesHandler] })
export class FilesModule {}
