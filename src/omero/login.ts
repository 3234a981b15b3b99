import { InputError } from "../common/errors.js";
import { checkOptions } from "../common/suggest.js";
import type { Credentials } from "./calls.js";

/** The options of `connectOmero`. */
export interface OmeroLogin {
  /** Such as `omero.example.org`, or a URL such as `wss://example.org/omero-ws`. */
  host?: string;
  /** 4064 by default, and 443 for `wss`. */
  port?: number;
  /** With `password`. */
  user?: string;
  /** With `user`. */
  password?: string;
  /** Joins a session that is open, in place of `user` and `password`. That session is left open. */
  sessionKey?: string;
  /** The name or id of the group whose contents `list` starts with. */
  group?: string | number;
  /** The Python that has omero-py. By default `CYTOLENS_PYTHON`, the one that holds Cytolens, or `python3`. */
  python?: string;
}

const HOST = /^(?:([a-z]+):\/\/)?([\w.-]+)(?::(\d+))?(\/[\w./-]*)?$/i;
const PORTS: Record<string, number> = { ssl: 4064, wss: 443 };

/** No message repeats a value, since a password may have been put in the wrong place. */
function urlOf({ host, port }: OmeroLogin): string {
  const [, given = "ssl", name, own, path = ""] = (typeof host === "string" && HOST.exec(host.trim())) || [];
  const scheme = given.toLowerCase();
  if (!name)
    throw new InputError('Give the server\'s name as host, such as "omero.example.org", without a login.');
  if (scheme === "tcp" || scheme === "ws")
    throw new InputError(
      `${scheme}:// is not encrypted, and Cytolens logs in only over TLS. Use the host's name alone, or wss://.`,
    );
  if (!Object.hasOwn(PORTS, scheme) || (scheme === "ssl" && path.length > 1))
    throw new InputError(
      `That is not the address of an OMERO.server, but perhaps of its web client. Try the host "${name}".`,
    );
  const number = own === undefined ? (port ?? (PORTS[scheme] as number)) : Number(own);
  if (!Number.isInteger(number) || number < 1 || number > 65_535)
    throw new InputError("port is a whole number from 1 to 65535. OMERO's usual one is 4064.");
  if (number !== (port ?? number))
    throw new InputError("host and port give two different ports. Leave one out.");
  return `${scheme}://${name}:${number}${scheme === "wss" ? path : ""}`;
}

/** With a lent connection there is nothing to log in with. */
export function credentialsOf(login: OmeroLogin, isLent: boolean): Credentials | undefined {
  checkOptions("connectOmero", login, ["host", "port", "user", "password", "sessionKey", "group", "python"]);
  const { group, python, user, password, sessionKey } = login;
  if (group !== undefined && typeof group !== "string" && !Number.isSafeInteger(group))
    throw new InputError("group is a group's name or id.");
  if (isLent) {
    if (Object.entries(login).every(([key, value]) => key === "group" || value === undefined))
      return undefined;
    throw new InputError("A conn is already logged in, so the only other option is group.");
  }
  const url = urlOf(login);
  for (const [name, value] of Object.entries({ python, user, password, sessionKey }))
    if (value !== undefined && (typeof value !== "string" || value === ""))
      throw new InputError(`${name} must be text that is not empty.`);
  if (sessionKey ? password !== undefined : !user || !password)
    throw new InputError("Log in either with user and password, or with sessionKey.");
  return sessionKey ? { url, sessionKey: sessionKey.trim() } : { url, user, password };
}
