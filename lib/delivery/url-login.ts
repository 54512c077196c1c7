/** The user name and the password in a service's URL, or undefined if it names no user. */
export const loginIn = ({ username, password }: URL) =>
  username ? { user: unescaped(username), pass: unescaped(password) } : undefined;

/** Operators often paste a password unescaped, so a % that begins no escape stands for itself. */
function unescaped(text: string): string {
  return text.replace(/%[0-7][\da-f]|(%[89a-f][\da-f])+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
