/** Puts the peak of Lamb–Oseen's swirl at the core radius. The estimators have their own, so that a slip in either shows. */
export const LAMB_OSEEN_CONSTANT = 1.25643;
