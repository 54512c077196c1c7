"use client";

import { useEffect, useEffectEvent, useState } from "react";
import type { FormAction } from "#lib/web/form-state";
import { callAction } from "@/components/ui/use-submission";

type State = "on" | "off" | "blocked" | "failed" | "unsupported";

interface Props {
  publicKey: string;
  save: FormAction;
  texts: Record<State | "turnOn", string>;
}

export function Notifications(props: Props) {
  const [state, setState] = useState<State | null>(null);
  // A browser may replace its subscription at any time, so each visit sends the current one to the server.
  const sync = useEffectEvent(() => subscribe(props, false).then(setState));
  useEffect(() => void sync(), []);

  return (
    <>
      <p role="status">{state && props.texts[state]}</p>
      {(state === "off" || state === "failed") && (
        <button className="button secondary" onClick={() => subscribe(props, true).then(setState)}>
          {props.texts.turnOn}
        </button>
      )}
    </>
  );
}

async function subscribe({ publicKey, save }: Props, mayAsk: boolean): Promise<State> {
  if (!("serviceWorker" in navigator && "PushManager" in window)) return "unsupported";
  try {
    const permission = mayAsk ? await Notification.requestPermission() : Notification.permission;
    // The worker needs the key to subscribe again by itself.
    await navigator.serviceWorker.register(`/approver-worker.js?key=${publicKey}`, { scope: "/approve" });
    if (permission !== "granted") return permission === "denied" ? "blocked" : "off";

    const { pushManager } = await navigator.serviceWorker.ready;
    const subscription = await pushManager.subscribe({
      userVisibleOnly: true,
      applicationServerKey: publicKey,
    });
    const form = new FormData();
    form.set("subscription", JSON.stringify(subscription));
    return (await callAction(save, form)).tone === "error" ? "failed" : "on";
  } catch {
    return "failed";
  }
}
