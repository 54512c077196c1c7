import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { createInterface } from "node:readline";

/** Accepts and counts mail. A full SMTP server would take its CPU from the site that is being measured. */
export async function startMailSink() {
  const sockets = new Set<Socket>();
  let received = 0;
  const awaited = new Map<string, (message: string) => void>();

  function deliver(recipient: string, message: string): void {
    received++;
    // Undoes as much of "quoted-printable" as a link or a code needs.
    awaited.get(recipient)?.(message.replaceAll("=\n", "").replaceAll("=3D", "="));
    awaited.delete(recipient);
  }

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    let [isInMessage, recipient, message] = [false, "", ""];
    socket.write("220 ready\r\n");
    createInterface({ input: socket, crlfDelay: Infinity })
      .on("error", () => socket.destroy())
      .on("line", (line) => {
        if (isInMessage && line !== ".") return void (message += `${line}\n`);
        if (isInMessage) deliver(recipient, message);
        recipient = /^RCPT TO:<(.*)>/.exec(line)?.[1] ?? recipient;
        isInMessage = line === "DATA";
        if (line === "QUIT") socket.end("221 bye\r\n");
        else socket.write(isInMessage ? "354 go on\r\n" : "250 ok\r\n");
      });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `smtp://127.0.0.1:${(server.address() as AddressInfo).port}`,
    received: () => received,
    /** The next mail to this e-mail address. Call it before asking for the mail. */
    nextTo: (email: string) => new Promise<string>((resolve) => awaited.set(email, resolve)),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
