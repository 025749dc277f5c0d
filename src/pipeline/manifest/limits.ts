/** Burgerlib takes the one above for "no resource". */
export const MAX_ID = 0xffff_fffe;
export const MAX_ALIGN: number = 1 << 20;
