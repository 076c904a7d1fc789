/** Only a wake-up call: whoever hears it reads the log, so nothing is lost if it is missed. */
export class LogGrewEvent {
  constructor(
    readonly position: number,
    readonly isOwnWrite: boolean,
  ) {}
}
