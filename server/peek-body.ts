import type { IncomingMessage } from "node:http";

/** Reads the whole body and puts it back for the next reader. Null if it passes the limit, or the sender leaves. */
export function peekBody(request: IncomingMessage, limit: number): Promise<Buffer<ArrayBuffer> | null> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const settle = (body: Buffer<ArrayBuffer> | null) => {
      request.off("readable", take).off("close", leave);
      if (body) putBack(request, body);
      else request.resume();
      resolve(body);
    };
    const leave = () => settle(null);
    function take() {
      size += request.readableLength;
      if (request.readableLength > 0) chunks.push(request.read() as Buffer);
      if (size > limit) settle(null);
      else if (request.complete) settle(Buffer.concat(chunks));
    }
    if (request.complete) take();
    else request.on("readable", take).on("close", leave);
  });
}

function putBack(request: IncomingMessage, body: Buffer): void {
  request.unshift(body);
  // Next gives a route handler a `Request`, and that refuses a stream which says that it has been read.
  Object.defineProperty(request, "readableDidRead", { value: false });
}
