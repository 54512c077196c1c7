import { execFileSync } from "node:child_process";
import { createHash, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request as forward } from "node:http";
import { createServer } from "node:https";
import path from "node:path";

export const HOSTNAME = "news.presspass.test";

/** Ends TLS on loopback, and sends each page, form and API request to the next of `ports` in turn. */
export async function startTlsProxy(folder, ports) {
  const files = ["key.pem", "cert.pem"].map((name) => path.join(folder, name));
  const selfSigned = `req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=${HOSTNAME}`.split(" ");
  execFileSync("openssl", [...selfSigned, "-keyout", files[0], "-out", files[1]], { stdio: "ignore" });
  const [key, cert] = files.map((file) => readFileSync(file));
  const served = [];

  const server = createServer({ key, cert }, (request, response) => {
    const { method, url, socket } = request;
    const port = ports[served.length % ports.length];
    if (!/^\/(_next|icon|theme)/.test(url)) served.push({ method, url, port });
    const headers = {
      ...request.headers,
      // As nginx does unless told otherwise, so that nothing can depend on the Host.
      host: `127.0.0.1:${port}`,
      "x-forwarded-for": socket.remoteAddress,
      "x-forwarded-proto": "https",
    };
    const onward = forward({ host: "127.0.0.1", port, method, path: url, headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    request.pipe(onward).on("error", () => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const publicKey = new X509Certificate(cert).publicKey.export({ type: "spki", format: "der" });
  return {
    url: `https://${HOSTNAME}:${server.address().port}`,
    served,
    /** Have Chromium find the made-up name on loopback, and trust this one certificate. */
    chromiumArgs: [
      `--host-resolver-rules=MAP ${HOSTNAME} 127.0.0.1`,
      `--ignore-certificate-errors-spki-list=${createHash("sha256").update(publicKey).digest("base64")}`,
    ],
    close: () => (server.closeAllConnections(), server.close()),
  };
}
