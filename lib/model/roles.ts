export const ROLES = ["reader", "editor", "support", "admin"] as const;
export type Role = (typeof ROLES)[number];

interface Rights {
  /** Staff must hold a strong factor, get short sessions, and cannot recover an account by themselves. */
  isStaff: boolean;
  /** The other roles whose sensitive actions and connected sites are open to this role as well. */
  includes: readonly Role[];
  /** The roles whose accounts this role can see and act on in the console. */
  manages: readonly Role[];
}

/**
 * What each role may do. The roles are not a ladder: `editor` and `support` do not include each other.
 * `sensitive-actions.ts` names the role that each action needs.
 */
const RIGHTS: Record<Role, Rights> = {
  reader: { isStaff: false, includes: [], manages: [] },
  editor: { isStaff: true, includes: ["reader"], manages: [] },
  support: { isStaff: true, includes: ["reader"], manages: ["reader"] },
  admin: { isStaff: true, includes: ["reader", "editor", "support"], manages: ROLES },
};

export const isStaff = (role: Role) => RIGHTS[role].isStaff;

export const STAFF_ROLES = ROLES.filter(isStaff);

/** Whether `role` may do what `required` may do. */
export const hasRole = (role: Role, required: Role) =>
  role === required || RIGHTS[role].includes.includes(required);

/** The first role that may do what each of `required` may do. Only an admin is both editor and support. */
export const leastRoleWith = (...required: Role[]): Role =>
  ROLES.find((role) => required.every((each) => hasRole(role, each))) ?? "admin";

export const rolesManagedBy = (role: Role) => RIGHTS[role].manages;

export const usesConsole = (role: Role) => rolesManagedBy(role).length > 0;
