import { createServer } from "node:http";

/**
 * A web service on loopback. `check` reads a request as the real service would, and returns the message
 * or throws. A message with a `reply` is answered with that, and not kept. Put statuses,
 * pairs of a status and the service's own code, "hang" or "delivers anyway" in `faults` to have the next requests answered with them.
 */
export async function startStandIn(check) {
  const standIn = {
    url: "",
    messages: [],
    faults: [],
    requests: 0,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    const answer = (status, message, code = 20000 + status) =>
      response
        .writeHead(status, { "content-type": "application/json" })
        .end(JSON.stringify({ code, message, status }));
    standIn.requests++;
    const fault = standIn.faults.shift();
    if (fault === "hang") return;
    if (fault === "delivers anyway") {
      standIn.messages.push(check(request, body, standIn.url));
      return answer(504, "The message left, but its answer came too late");
    }
    const [status, code] = [fault].flat();
    if (fault) return answer(status, "A fault was asked for", code);
    try {
      const message = check(request, body, standIn.url);
      if (message.reply) return response.end(JSON.stringify(message.reply));
      standIn.messages.push(message);
      answer(201, "Created");
    } catch (error) {
      answer(error.status ?? 400, error.message, error.serviceCode);
    }
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  standIn.url = `http://127.0.0.1:${server.address().port}`;
  return standIn;
}
