import { FileError, InputError, messageOf } from "../../common/errors.js";
import { abortable } from "../../common/task.js";
import { type HttpOptions, type Requester, requester, type Service } from "../http-request.js";
import { parseUrl, withoutCredentials } from "../http-urls.js";
import { Refusal } from "./refusal.js";
import { type AwsSettings, awsSettings } from "./settings.js";
import { bucketAndKey, s3Address } from "./urls.js";

type Credentials = AwsSettings["credentials"];

/** Credentials that are set up, but cannot be had. */
class NoCredentials extends FileError {}

export const isAboutAccess = (error: unknown): boolean =>
  error instanceof NoCredentials || (error instanceof Refusal && error.isAboutAccess);

function checkEndpoint(endpoint: string | undefined): string | undefined {
  const url = endpoint !== undefined && URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  if (endpoint === undefined || (url && /^https?:$/.test(url.protocol) && !url.username)) return endpoint;
  throw new InputError(
    "The S3 endpoint (s3Endpoint or AWS_ENDPOINT_URL) must be a URL with no login in it, such as https://s3.example.org.",
  );
}

/** An instance's role means nothing to another provider, so its metadata service is not even asked. */
const isAtAws = (endpoint: string | undefined): boolean =>
  endpoint === undefined || /\.amazonaws\.com(\.cn)?$/.test(new URL(endpoint).hostname);

/** Whether a caller brought a way in of their own, which a signature would spoil. */
export function hasOwnLogin(url: string, { headers }: HttpOptions): boolean {
  return withoutCredentials(url) !== url || Object.keys(headers ?? {}).length > 0;
}

/** Requests to buckets. `query` is for a listing. `asUser` signs them where it can, and `asAnyone` never does. */
export function s3Requesters(options: HttpOptions) {
  const request = requester(options);
  const regions = new Map<string, string>();
  const signingKeys = new Map<string, ArrayBuffer>();
  /** The buckets that took an unsigned request after these settings' own was refused. */
  const unsigned = new WeakMap<AwsSettings, Set<string>>();
  /** Those that took the instance's role. */
  const byRole = new Set<string>();

  function serviceFor(url: string, query: string, settings: AwsSettings, credentials: Credentials): Service {
    const endpoint = checkEndpoint(options.s3Endpoint ?? settings.endpoint);
    const region = regions.get(bucketAndKey(url).bucket) ?? settings.region;
    const address = s3Address(url, { endpoint, region });
    if (query) address.search = query;
    const note =
      credentials || hasOwnLogin(url, options)
        ? ""
        : " If the bucket is private: no AWS credentials were found.";
    return {
      advice: `Check the connection to ${address.origin}.${note}`,
      async prepare() {
        if (!credentials) return { address, headers: {} };
        const unusable = (advice: string) =>
          new NoCredentials(url, `the credentials from ${credentials.from} cannot be used. ${advice}`);
        const { accessKeyId, secretAccessKey, sessionToken } = await abortable(credentials.get()).catch(
          (error) => {
            throw unusable(messageOf(error));
          },
        );
        // `Headers` would quote such a value in its error.
        if (/[^ -~]/.test(accessKeyId + (sessionToken ?? "")))
          throw unusable("They hold a line break, or another character that no key has.");
        const { AwsV4Signer } = await import("aws4fetch");
        const signer = new AwsV4Signer({
          url: address.href,
          service: "s3",
          region: region ?? "us-east-1",
          cache: signingKeys,
          accessKeyId,
          secretAccessKey,
          sessionToken,
        });
        return { address, headers: (await signer.sign()).headers };
      },
      check(response, body) {
        const isAbsent = response.status === 404 && !body.includes("<Code>NoSuchBucket<");
        if (!isAbsent && !(hasOwnLogin(url, options) && [401, 403].includes(response.status)))
          throw new Refusal(url, response, body, credentials?.from);
      },
    };
  }

  /** Follows the bucket to its region. */
  function sender(query: string, settings: AwsSettings, credentials: Credentials, once = false): Requester {
    return async (url, how, take) => {
      const { bucket } = bucketAndKey(url);
      const send = () =>
        request(url, { ...how, service: { ...serviceFor(url, query, settings, credentials), once } }, take);
      const tried = regions.get(bucket) ?? settings.region ?? "us-east-1";
      return send().catch((error) => {
        if (!(error instanceof Refusal) || !error.region || error.region === tried) throw error;
        regions.set(bucket, error.region);
        return send();
      });
    };
  }

  const asAnyone: Requester = async (...call) => sender("", await awsSettings(), undefined, true)(...call);

  function asUser(query = ""): Requester {
    return async (url, how, take) => {
      parseUrl(url);
      const { bucket } = bucketAndKey(url);
      const first = await awsSettings();
      const send = (settings: AwsSettings, credentials: Credentials) =>
        sender(query, settings, credentials)(url, how, take);
      if (hasOwnLogin(url, options)) return send(first, undefined);
      const usual = unsigned.get(first)?.has(bucket)
        ? undefined
        : (first.credentials ?? (byRole.has(bucket) ? await first.instanceRole?.() : undefined));
      let failure: unknown;
      try {
        return await send(first, usual);
      } catch (error) {
        if (!isAboutAccess(error)) throw error;
        failure = error;
      }
      // Valid credentials that lack a right would only be denied again. Any others may have been renewed since.
      const isSettled = usual && failure instanceof Refusal && failure.isDenial;
      const settings = isSettled ? first : await awsSettings(first);
      const mayHaveRole = !settings.credentials && isAtAws(options.s3Endpoint ?? settings.endpoint);
      const other = isSettled
        ? undefined
        : mayHaveRole
          ? await settings.instanceRole?.()
          : settings.credentials;
      try {
        if (other) {
          const answer = await send(settings, other);
          if (mayHaveRole) byRole.add(bucket);
          return answer;
        }
      } catch (error) {
        if (!isAboutAccess(error)) throw error;
        failure = error;
      }
      if (!usual) throw failure;
      // A public bucket needs no credentials, so stale ones must not shut it. Some servers hide a private one as absent.
      const answer = await sender(
        query,
        settings,
        undefined,
        true,
      )(url, how, take).catch((error) => {
        throw error instanceof FileError ? failure : error;
      });
      if (answer === undefined && !(await isListedForAnyone(bucket, settings, how.signal))) throw failure;
      unsigned.set(settings, (unsigned.get(settings) ?? new Set()).add(bucket));
      return answer;
    };
  }

  async function isListedForAnyone(bucket: string, settings: AwsSettings, signal?: AbortSignal) {
    const list = sender("list-type=2&max-keys=1", settings, undefined, true);
    return list(`s3://${bucket}`, { signal }, async () => true).catch((error) => {
      if (!(error instanceof FileError)) throw error;
    });
  }

  return { asUser, asAnyone };
}
