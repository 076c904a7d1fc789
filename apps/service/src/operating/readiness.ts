import { Injectable } from '@nestjs/common';

/** Each part that can fail by itself says here why it is not ready, or nothing. */
@Injectable()
export class Readiness {
  private readonly checks = new Map<string, () => string | undefined>();

  watch(part: string, check: () => string | undefined): void {
    this.checks.set(part, check);
  }

  failingParts(): string[] {
    return [...this.checks].filter(([, check]) => check() !== undefined).map(([part]) => part);
  }
}
