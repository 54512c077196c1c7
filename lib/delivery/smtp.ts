import { isIPv4, Socket } from "node:net";
import { createTransport } from "nodemailer";
import type { Mail, Sender } from "#lib/model/senders";
import { isLoopbackName, type Config } from "#lib/platform/config";
import { SECOND } from "#lib/platform/time";
import { Refused } from "./refused.ts";
import { loginIn } from "./url-login.ts";

// RFC 3463: no such mailbox or domain, a bad e-mail address, moved, a domain that takes no mail, disabled.
const NO_SUCH_MAILBOX = ["5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1"];
// For a server that gives no such status. Its code 550 may also mean that it will not relay for us, so its words
// decide.
const ABOUT_THE_MAILBOX = /unknown|no such|not (exist|found)|mailbox|unrouteable/i;

/** A mail takes several exchanges. All of them together get this many times the time allowed for one. */
const TIMEOUTS_PER_MAIL = 3;

export function smtpTransport(config: Config, smtpUrl: string, socket?: Socket) {
  const url = new URL(smtpUrl);
  const { protocol, hostname, port } = url;
  const secure = protocol === "smtps:";
  const timeout = config.DELIVERY_TIMEOUT_SECONDS * SECOND;
  // Mail to a relay on this machine crosses no network, and such a relay seldom has a valid certificate.
  const onThisMachine = isLoopbackName(hostname);
  return createTransport({
    host: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port) || (secure ? 465 : 587),
    // Google's relay turns away the default, which is often [127.0.0.1].
    name: isIPv4(config.hostname) ? `[${config.hostname}]` : config.hostname.replace("[", "[IPv6:"),
    secure,
    socket,
    requireTLS: config.mode === "production" && !onThisMachine,
    ignoreTLS: onThisMachine,
    auth: loginIn(url),
    dnsTimeout: timeout,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  });
}

export function smtpSender(config: Config, smtpUrl: string): Sender<Mail> {
  const from = config.MAIL_FROM ?? { name: config.PAPER_NAME, address: `no-reply@${config.hostname}` };

  return async ({ to, ...content }) => {
    const headers = { ...content.headers, "Auto-Submitted": "auto-generated" };
    const message = { ...content, from, to: { name: "", address: to }, headers };
    await withDeadline(TIMEOUTS_PER_MAIL * config.DELIVERY_TIMEOUT_SECONDS * SECOND, (socket) =>
      smtpTransport(config, smtpUrl, socket).sendMail(message).catch(rethrow),
    );
    return "sent";
  };
}

/**
 * The transport's own time-outs measure only silence, so a server that sends a byte now and then would never be timed
 * out.
 */
function withDeadline(milliseconds: number, send: (socket: Socket) => Promise<unknown>): Promise<unknown> {
  const socket = new Socket();
  let timer: NodeJS.Timeout;
  const deadline = new Promise((_resolve, reject) => {
    timer = setTimeout(() => {
      reject(new Refused("SMTP_TOO_SLOW"));
      // If the host's name is still being looked up, the transport will connect the socket later.
      socket.destroy().once("connect", () => socket.destroy());
    }, milliseconds);
  });
  return Promise.race([send(socket), deadline]).finally(() => clearTimeout(timer));
}

function rethrow(error: { command?: string; response?: string; responseCode?: number }): never {
  const { command, response = "", responseCode } = error;
  if (!responseCode) throw error;
  const status = /^\d{3}[ -](\d\.\d{1,3}\.\d{1,3})\b/.exec(response)?.[1];
  const isAboutMailbox = status ? NO_SUCH_MAILBOX.includes(status) : ABOUT_THE_MAILBOX.test(response);
  const isGone =
    command === "RCPT TO" &&
    responseCode >= 500 &&
    isAboutMailbox &&
    !/sender/i.test(response.replace(/<.*>/, ""));
  throw new Refused(["SMTP", responseCode, status].filter(Boolean).join("_"), isGone ? "gone" : "failed");
}
