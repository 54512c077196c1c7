interface Envelope {
  to: string;
  /**
   * The account whose list of deliveries shows the message. Mail to an account's current e-mail address can leave it
   * out.
   */
  accountId?: string;
}

export interface Mail extends Envelope {
  /** The name of its template. */
  kind?: string;
  subject: string;
  text: string;
  html: string;
  headers?: Record<string, string>;
}

export interface Sms extends Envelope {
  body: string;
  validSeconds: number;
}

export interface PushSubscription {
  endpoint: string;
  keys: { p256dh: string; auth: string };
}

export interface Push {
  subscription: PushSubscription;
  payload: { title: string; body: string };
  validSeconds: number;
}

/** Only "failed" is worth another try. "gone": there is no such recipient. "opted-out": they texted STOP. */
export const SEND_RESULTS = ["sent", "failed", "gone", "opted-out"] as const;
export type SendResult = (typeof SEND_RESULTS)[number];

export type Sender<Message> = (message: Message) => Promise<SendResult>;

/** Senders never throw. A channel that is null is not offered. */
export interface Senders {
  mail: Sender<Mail> | null;
  sms: Sender<Sms> | null;
  push: Sender<Push>;
}
