import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

const refusal = (responseCode, text) => Object.assign(new Error(text), { responseCode });

/**
 * A real SMTP server on loopback, which wants a name in the greeting as Google's relay does. Set `mode` to
 * "refuse" or "hang" for an outage, and `rejects` to the reply that every recipient is to get.
 */
export async function startMailServer({ password } = {}) {
  const mailServer = {
    url: "",
    mode: "accept",
    messages: [],
    rejects: null,
    greetedAs: "",
    close: () => new Promise((done) => server.close(done)),
  };
  const server = new SMTPServer({
    authOptional: !password,
    allowInsecureAuth: true,
    onAuth: (given, _session, accept) =>
      given.password === password
        ? accept(null, { user: given.username })
        : accept(refusal(535, "5.7.8 Refused")),
    onMailFrom(_address, { hostNameAppearsAs }, accept) {
      mailServer.greetedAs = hostNameAppearsAs;
      accept(hostNameAppearsAs === "[127.0.0.1]" ? refusal(421, "4.7.0 Try again later (EHLO)") : null);
    },
    onRcptTo: (_address, _session, accept) =>
      accept(
        mailServer.rejects && refusal(Number(mailServer.rejects.slice(0, 3)), mailServer.rejects.slice(4)),
      ),
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onConnect(_session, accept) {
      if (mailServer.mode === "accept") accept();
      if (mailServer.mode === "refuse") accept(refusal(421, "Try again later"));
    },
    async onData(stream, { envelope }, accept) {
      // The stream fails if the sender dies in mid-message. Such a message was never delivered.
      const pieces = await stream.toArray().catch(() => null);
      if (!pieces) return;
      const { subject, text, html, from } = await PostalMime.parse(Buffer.concat(pieces));
      mailServer.messages.push({ to: envelope.rcptTo[0].address, from, subject, text, html });
      accept();
    },
  });
  server.on("error", () => {});
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  mailServer.url = `smtp://127.0.0.1:${server.server.address().port}`;
  return mailServer;
}
