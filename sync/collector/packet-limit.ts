import type { Socket } from 'node:net';

/** An MQTT packet is one byte of type, up to four of length with seven bits each, and then so many bytes. */
const MAX_LENGTH_BYTES = 4;

/** Ends the connection as soon as a packet announces more than the limit. aedes would gather up to 256 MB. */
export function limitPackets(socket: Socket, maxBytes: number): Socket {
  let toSkip = 1;
  let length = 0;
  let lengthBytes = 0;

  const follow = (bytes: Buffer): void => {
    for (; toSkip < bytes.length; toSkip++) {
      const byte = bytes.readUInt8(toSkip);
      length += (byte & 0x7f) * 128 ** lengthBytes++;
      if (length > maxBytes || lengthBytes > MAX_LENGTH_BYTES) {
        socket.destroy();
        return;
      }
      if (byte >= 0x80) continue;
      toSkip += length + 1;
      length = lengthBytes = 0;
    }
    toSkip -= bytes.length;
  };
  // Paused first, so that this listener only sees what aedes reads, and does not set the stream flowing.
  return socket.pause().on('data', follow);
}
