/** Ask this before a text goes into a query as an id, because PostgreSQL refuses a malformed UUID with an error. */
export const isUuid = (text = "") => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
