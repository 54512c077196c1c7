// Machine-translated from the English.
import account from "./account.json" with { type: "json" };
import admin from "./admin.json" with { type: "json" };
import approver from "./approver.json" with { type: "json" };
import dashboard from "./dashboard.json" with { type: "json" };
import delivery from "./delivery.json" with { type: "json" };
import enrolment from "./enrolment.json" with { type: "json" };
import events from "./events.json" with { type: "json" };
import links from "./links.json" with { type: "json" };
import local from "./local.json" with { type: "json" };
import newsroom from "./newsroom.json" with { type: "json" };
import outcomes from "./outcomes.json" with { type: "json" };
import paper from "./paper.json" with { type: "json" };
import passkeys from "./passkeys.json" with { type: "json" };
import passwordReset from "./passwordReset.json" with { type: "json" };
import passwordRules from "./passwordRules.json" with { type: "json" };
import provider from "./provider.json" with { type: "json" };
import recovery from "./recovery.json" with { type: "json" };
import samples from "./samples.json" with { type: "json" };
import securityPage from "./securityPage.json" with { type: "json" };
import signIn from "./signIn.json" with { type: "json" };
import signInCode from "./signInCode.json" with { type: "json" };
import signUp from "./signUp.json" with { type: "json" };
import simulator from "./simulator.json" with { type: "json" };
import site from "./site.json" with { type: "json" };
import sso from "./sso.json" with { type: "json" };
import verify from "./verify.json" with { type: "json" };

export default {
  account,
  admin,
  approver,
  dashboard,
  delivery,
  enrolment,
  events,
  links,
  local,
  newsroom,
  outcomes,
  paper,
  passkeys,
  passwordReset,
  passwordRules,
  provider,
  recovery,
  samples,
  securityPage,
  signIn,
  signInCode,
  signUp,
  simulator,
  site,
  sso,
  verify,
};
