/** Burgerlib takes the one above for "no resource". */
export const MAX_ID = 0xffff_fffe;
export const MAX_ALIGN: number = 1 << 20;
/** Of lists and mappings in one another. */
export const MAX_DEPTH = 100;
