/** The file of Storage that Espruino runs at every start. */
export const BOOT_FILE = ".bootcde";

/**
 * What is erased when a new script is saved. The second and third would run instead of the script or beside it, and the
 * last is a sleeping ESP32's wake marker.
 */
export const PROGRAM_FILES = [BOOT_FILE, ".bootrst", ".varimg", "hm10.node"];
