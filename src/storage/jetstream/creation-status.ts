import type { JetStreamAccountStats } from '@nats-io/jetstream';
import type { Member } from './member.ts';
import { hasCode, isLasting, whyRefused } from './refusals.ts';

/** Whether NATS lets this node make streams, as the latest attempt showed, and if not, why. */
export class CreationStatus {
  readonly #member: Member;
  #refusal: { readonly error: unknown; readonly at: number } | null = null;

  constructor(member: Member) {
    this.#member = member;
  }

  get whyStopped(): string | null {
    return this.#refusal && whyRefused(this.#refusal.error);
  }

  made(): void {
    if (this.#refusal !== null) this.#member.logger.info({}, 'new datasets are no longer refused');
    this.#refusal = null;
  }

  failed(error: unknown): void {
    if (!isLasting(error)) return;
    const isNews = this.#refusal === null;
    this.#refusal = { error, at: performance.now() };
    if (isNews) this.#member.logger.error({ reason: this.whyStopped }, 'new datasets are refused');
  }

  /** Trying again would leave a stream behind. So the account's limits are read, and any other cause just lapses. */
  async poll(): Promise<void> {
    const refusal = this.#refusal;
    if (refusal === null) return;
    const { manager, tuning } = this.#member.broker;
    const isLimit = hasCode(refusal.error, 'streamLimit') || hasCode(refusal.error, 'maxBytesRequired');
    const account = isLimit ? await manager.getAccountInfo().catch(() => null) : null;
    const isOver =
      account === null ? performance.now() - refusal.at > tuning.patienceMs : !stillRefuses(account, refusal.error);
    if (isOver && this.#refusal === refusal) this.made();
  }
}

function stillRefuses(account: JetStreamAccountStats, error: unknown): boolean {
  const tiers = Object.values(account.tiers ?? {}).flatMap((tier) => tier ?? []);
  return [account, ...tiers].some(({ limits, streams }) =>
    hasCode(error, 'streamLimit') ? limits.max_streams > 0 && streams >= limits.max_streams : limits.max_bytes_required,
  );
}
