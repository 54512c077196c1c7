import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { setTimeout as pause } from "node:timers/promises";

/** Sends each request to the next of its ports in turn, so no browser and no site stays with one instance. */
export async function startBalancer() {
  const ports = new Set();
  const underWay = new Set();
  let turn = 0;

  const server = createServer((request, response) => {
    const passage = { port: [...ports][turn++ % ports.size] };
    underWay.add(passage);
    response.on("close", () => underWay.delete(passage));
    const { method, headers, url: path } = request;
    const onward = forward({ host: "127.0.0.1", port: passage.port, method, headers, path, agent: false });
    onward.on("response", (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    request.pipe(onward.on("error", () => response.writeHead(502).end()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    origin: `http://localhost:${server.address().port}`,
    add: (port) => ports.add(port),
    /** Resolves once the instance has answered all that it was sent. */
    async remove(port) {
      ports.delete(port);
      while ([...underWay].some((passage) => passage.port === port)) await pause(20);
    },
    close: () => server.close().closeAllConnections(),
  };
}
