// Node's parser is strict so that nobody can smuggle a request through a proxy, and refuses what cheap cameras send.
// This one takes what curl takes. It is for cameras only, and for one answer on a connection of its own.

/** Such as curl allows. */
const MAX_HEAD_BYTES = 300 * 1024;
const LINE_FEED = 0x0a;

const brokeOff = (): Error => new Error('broke off the connection');
const isNoHttp = (): Error => new Error('does not answer in HTTP: check the scheme and the port in its URL');

export interface HttpResponse {
  status: number;
  /** All values of a header, which is named in small letters. */
  header(name: string): string[];
  body: AsyncIterable<Buffer>;
}

class ByteReader {
  readonly #source: AsyncIterator<Buffer>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(source: AsyncIterable<Buffer>) {
    this.#source = source[Symbol.asyncIterator]();
  }

  /** Without its end, which may lack the carriage return. */
  async readLine(): Promise<string> {
    for (let line = ''; line.length <= MAX_HEAD_BYTES; ) {
      if (!(await this.#fill())) throw line ? isNoHttp() : brokeOff();
      const end = this.#unread.indexOf(LINE_FEED);
      line += this.#take(end < 0 ? this.#unread.length : end + 1).toString('latin1');
      if (end >= 0) return line.trimEnd();
    }
    throw isNoHttp();
  }

  /** So many bytes, or without a length all until the camera hangs up. */
  async *read(length?: number): AsyncGenerator<Buffer> {
    for (let left = length ?? Number.POSITIVE_INFINITY; left > 0; ) {
      if (!(await this.#fill())) {
        if (length === undefined) return;
        throw brokeOff();
      }
      const bytes = this.#take(left);
      left -= bytes.length;
      yield bytes;
    }
  }

  async #fill(): Promise<boolean> {
    if (this.#unread.length === 0) this.#unread = (await this.#source.next()).value ?? this.#unread;
    return this.#unread.length > 0;
  }

  #take(most: number): Buffer {
    const bytes = this.#unread.subarray(0, most);
    this.#unread = this.#unread.subarray(bytes.length);
    return bytes;
  }
}

async function readHead(reader: ByteReader): Promise<Omit<HttpResponse, 'body'>> {
  const [, status] = /^HTTP\/\S+\s+(\d{3})/i.exec((await reader.readLine()).trim()) ?? [];
  if (!status) throw isNoHttp();
  let head = '';
  for (let line = await reader.readLine(); line; line = await reader.readLine()) {
    // A line that is indented goes on from the one before.
    head += /^\s/.test(line) ? line : `\n${line}`;
    if (head.length > MAX_HEAD_BYTES) throw isNoHttp();
  }
  const fields = [...head.matchAll(/^([^:\n]+):(.*)$/gm)];
  return {
    status: Number(status),
    header: (name) => fields.filter(([, key]) => key.trim().toLowerCase() === name).map(([, , value]) => value.trim()),
  };
}

async function* readChunks(reader: ByteReader): AsyncGenerator<Buffer> {
  for (;;) {
    // The empty line is the end of the chunk before.
    const length = Number.parseInt((await reader.readLine()) || (await reader.readLine()), 16);
    if (length === 0) return;
    if (!(length > 0)) throw isNoHttp();
    yield* reader.read(length);
  }
}

export async function readResponse(socket: AsyncIterable<Buffer>): Promise<HttpResponse> {
  const reader = new ByteReader(socket);
  let head = await readHead(reader);
  while (head.status < 200) head = await readHead(reader);
  const isChunked = head.header('transfer-encoding').some((value) => /chunked/i.test(value));
  const length = Number.parseInt(head.header('content-length').at(-1) ?? '', 10);
  return { ...head, body: isChunked ? readChunks(reader) : reader.read(length >= 0 ? length : undefined) };
}
