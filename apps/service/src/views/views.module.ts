import { Module } from '@nestjs/common';
import { ViewHandler } from './view.query.js';
import { Viewer } from './viewer.js';
import { viewControllers } from './views.controller.js';

@Module({ controllers: viewControllers, providers: [ViewHandler, Viewer] })
export class ViewsModule {}
