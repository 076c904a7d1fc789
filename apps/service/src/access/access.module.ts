import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AccessGuard } from './access.guard.js';
import { Authenticator } from './authenticator.js';
import { CallerController } from './caller.controller.js';
import { CreateKeyHandler, ListKeysHandler, RevokeKeyHandler } from './keys.js';

@Module({
  controllers: [CallerController],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    Authenticator,
    CreateKeyHandler,
    ListKeysHandler,
    RevokeKeyHandler,
  ],
  exports: [Authenticator],
})
export class AccessModule {}
