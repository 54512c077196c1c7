import type { Account } from "#lib/model/account";

/**
 * A placeholder among an imported account's known devices. The first device that signs in counts as known, and
 * replaces it.
 */
export const FIRST_DEVICE = "first";

export const awaitsFirstSignIn = ({ knownDevices }: Account) => knownDevices.includes(FIRST_DEVICE);
