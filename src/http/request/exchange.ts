import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static, TObject } from 'typebox';
import { UNSPOOLED_KEY_BYTES } from '../../base/limits.ts';
import { BULK, type Memory } from '../../base/memory.ts';
import { pace } from '../../base/pace.ts';
import type { Reservation } from '../../base/reservation.ts';
import { wholeUtf8 } from '../../formats/text/whole-utf8.ts';
import type { FileHints, ReadContext } from '../../formats/upload.ts';
import type { Purpose } from '../../service/memory-budget.ts';
import { RequestReservation } from '../../service/request-reservation.ts';
import type { Service } from '../../service/service.ts';
import type { Fingerprint } from './fingerprint.ts';
import { bodyTypeOf, type Format } from './media.ts';
import type { Parameters } from './parameters.ts';
import { hasBody, readBody } from './read-body.ts';
import { SpooledBody } from './spooled-body.ts';

export interface Body<Accepted extends Format> {
  readonly format: Accepted;
  readonly upload: SpooledBody;
}

/** A request that may have a body, and what it holds until it has been answered. */
export class Exchange {
  readonly service: Service;
  readonly request: FastifyRequest;
  /** For the body and the work on it. */
  readonly reservation: RequestReservation;
  /** For what a write will add to the data. */
  readonly growth: RequestReservation;
  /** Is fed the body, when the request has a key. */
  fingerprint: Fingerprint | null = null;
  #upload: SpooledBody | null = null;

  constructor(service: Service, request: FastifyRequest, reply: FastifyReply, purpose: Purpose) {
    this.service = service;
    this.request = request;
    this.reservation = new RequestReservation(service.budget, purpose, reply.raw);
    this.growth = purpose === 'grow' ? this.reservation : new RequestReservation(service.budget, 'grow', reply.raw);
  }

  async body<Accepted extends Format>(accepted: readonly Accepted[], memory: Memory = BULK): Promise<Body<Accepted>> {
    const { raw } = this.request;
    const { format, charset } = bodyTypeOf(raw.headers['content-type'], accepted);
    const isJson = format === 'json';
    // JSON is read from one buffer, so spooling it would save nothing. A batch of keys should not wait for a disk.
    const size = Number(raw.headers['content-length']);
    const isRead = this.reservation !== this.growth;
    const isFile = !isJson && !(isRead && size <= UNSPOOLED_KEY_BYTES && this.service.budget.hasRoomFor(size * 8));
    const upload = new SpooledBody(charset, this.reservation, isFile ? this.service.spoolFolder : null);
    this.#upload = upload;
    if (raw.headers['content-encoding'] === undefined) upload.expect(size, memory);
    if (this.fingerprint !== null) this.fingerprint.head += `${format} ${charset}\n`;
    await readBody(raw, upload, this.service.limits, isJson ? 'jsonBytes' : 'fileBytes', this.fingerprint);
    return { format, upload };
  }

  /** The query's parameters, with those of the JSON body if there is one. */
  async parameters<Schema extends TObject>(reader: Parameters<Schema>, body?: Body<Format>): Promise<Static<Schema>> {
    const given = { ...(this.request.query as Partial<Static<Schema>>) };
    const json = body ?? (hasBody(this.request.raw) ? await this.body(['json']) : null);
    if (json !== null && json.upload.size > 0) {
      await pace(
        reader.addJson(given, await wholeUtf8(json.upload, this.reservation), this.service.limits, this.reservation),
      );
    }
    return reader.complete(given);
  }

  readContext(hints: FileHints, reservation: Reservation = this.reservation): ReadContext {
    const readShare = (): number => (this.#upload === null ? 0 : this.#upload.readBytes / this.#upload.size);
    return { limits: this.service.limits, reservation, hints, readShare };
  }

  end(): void {
    this.#upload?.discard();
    this.reservation.release();
    this.growth.release();
  }
}
