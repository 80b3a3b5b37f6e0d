/** The file of Storage that Espruino runs at every start. */
export const BOOT_FILE = ".bootcde";

/** With updates, this file covers the pages of Storage that are written directly, so that no other file gets them. */
export const SLOTS_FILE = "hm10.slots";

/**
 * What is erased when a new script is saved. The second and third would run instead of the script or beside it, and the
 * fourth is a sleeping ESP32's wake marker.
 */
export const PROGRAM_FILES = [BOOT_FILE, ".bootrst", ".varimg", "hm10.node", SLOTS_FILE];
