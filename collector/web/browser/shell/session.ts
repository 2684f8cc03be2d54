const ROLES = ['nobody', 'student', 'lecturer', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface Session {
  role: Role;
  /** Ids of courses. */
  teaches: string[];
  /** The address at which admins sign in with their campus account. */
  staffSignIn?: string;
}

export const isAtLeast = (session: Session, role: Role): boolean => ROLES.indexOf(session.role) >= ROLES.indexOf(role);
