import type { AppRules } from "../config/setup.js";

/** Declares the firmware in `src/apps/<name>.ts` to the command. */
export interface ReadyApp extends AppRules {
  /** One line for `--help`. */
  summary: string;
  /** It works on firmware that loses received bytes. */
  recoversBytes?: boolean;
  /** It uses the key, if there is one. This says what that means, for the command's output. */
  withKey?: string;
}
