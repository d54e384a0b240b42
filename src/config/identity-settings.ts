/** The settings of the ways to log in. */
export const identitySettings = {};
