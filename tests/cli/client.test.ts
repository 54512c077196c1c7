import { expect, test } from "vitest";
import { findClient, hashSecret } from "#lib/provider/clients";
import { sealedSigningKeys } from "#lib/provider/signing-keys";
import { useWorld } from "../support/world.ts";
import { commandsIn } from "./presspass.ts";

const world = useWorld();
const presspass = commandsIn(world);

const CREATE =
  "client create --name CMS --redirect-uri https://cms.example/back --role editor --level strong --json";

test("a client is created once, listed without its secret, given a new one, edited and removed, all of it audited", async () => {
  const { clientId, clientSecret, issuer } = JSON.parse((await presspass(CREATE)).stdout);
  const storedHash = async () => (await findClient(world.services, clientId))?.secretHash;
  expect([issuer, await storedHash()]).toEqual([
    "http://localhost:3000/oidc",
    hashSecret(world.services, clientSecret),
  ]);

  const keysBefore = await sealedSigningKeys(world.services);
  const [again, inexact, listed, rotated] = await Promise.all(
    [
      CREATE,
      CREATE.replace("back", "*"),
      "client list --json",
      "client rotate-secret --name CMS --json",
      "keys rotate-signing",
    ].map((args) => presspass(args)),
  );
  expect(again).toMatchObject({ code: 1, stderr: expect.stringContaining("exists already") });
  expect(inexact).toMatchObject({ code: 1, stderr: expect.stringContaining("--redirect-uri") });
  expect(JSON.parse(listed.stdout)).toMatchObject([
    { clientId, leastRole: "editor", leastLevel: "strong", public: false },
  ]);
  expect(listed.stdout).not.toMatch(/secret/i);
  expect(await storedHash()).toBe(hashSecret(world.services, JSON.parse(rotated.stdout).clientSecret));
  expect(await sealedSigningKeys(world.services)).not.toBe(keysBefore);

  const changes =
    "--new-name Desk --redirect-uri https://desk.example/back --entitlement staff --require-pkce";
  await presspass(`client update --name CMS ${changes}`);
  const [cleared, refused] = await Promise.all([
    presspass(`client update --id ${clientId} --entitlement= --no-require-pkce --json`),
    presspass(`client update --id ${clientId} --redirect-uri http://desk.example/back`),
  ]);
  expect(JSON.parse(cleared.stdout)).toMatchObject({
    ...{ clientId, name: "Desk", redirectUris: ["https://desk.example/back"] },
    ...{ leastRole: "editor", entitlement: null, requiresPkce: false },
  });
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("--redirect-uri") });
  expect(await storedHash()).toBe(hashSecret(world.services, JSON.parse(rotated.stdout).clientSecret));

  expect(await presspass(`client remove --id ${clientId}`)).toMatchObject({ code: 0 });
  expect(await storedHash()).toBeUndefined();
  const where = { outcome: { startsWith: "CLIENT_" } };
  const events = await world.services.db.operatorEvent.findMany({ where, orderBy: { id: "asc" } });
  expect(events).toMatchObject([
    { outcome: "CLIENT_CREATED", details: { client: clientId, by: "command" } },
    { outcome: "CLIENT_SECRET_ROTATED" },
    {
      outcome: "CLIENT_UPDATED",
      details: { settings: ["name", "redirectUris", "entitlement", "requiresPkce"] },
    },
    { outcome: "CLIENT_UPDATED", details: { settings: ["entitlement", "requiresPkce"] } },
    { outcome: "CLIENT_REMOVED", details: { siteName: "Desk" } },
  ]);
});
