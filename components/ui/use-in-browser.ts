import { useSyncExternalStore } from "react";

const never = () => () => {};

/** False on the server and while hydrating. In a browser without JavaScript it never becomes true. */
export const useInBrowser = () =>
  useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
