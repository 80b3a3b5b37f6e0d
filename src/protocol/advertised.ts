// What a device says in its advertisement: the first byte, `flag`, of the module's service data B000.

/** This bit is set while an urgent reading or change waits for a client. */
export const URGENT_FLAG = 1;
