// Finds AWS's settings in the order of its command line and of boto3: variables first, then the profile.
import { loadSharedConfigFiles } from "@smithy/shared-ini-file-loader";
import { lazy } from "../../common/async.js";
import { InputError } from "../../common/errors.js";
import { suggestion } from "../../common/suggest.js";
import type { AwsCredentials, AwsSettings } from "./settings.js";

type Profile = Record<string, string | undefined>;
type Provider = () => Promise<AwsCredentials & { expiration?: Date }>;

const CREDENTIAL_KEY =
  /^(aws_access_key_id|aws_secret_access_key|credential_process|role_arn|sso_\w+|login_session)$/;
const ROLE_VARIABLES = [
  "AWS_WEB_IDENTITY_TOKEN_FILE",
  "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
  "AWS_CONTAINER_CREDENTIALS_FULL_URI",
];
const RENEW_BEFORE_MS = 60_000;

/** Keeps credentials until they near their end. The library's errors may quote a secret, so `advice` replaces them. */
function kept(provider: Provider, advice: string): () => Promise<AwsCredentials> {
  let current = lazy(provider);
  return async () => {
    try {
      const asked = current;
      const { expiration } = await asked();
      if (current === asked && expiration && expiration.getTime() - Date.now() < RENEW_BEFORE_MS)
        current = lazy(provider);
      return await current();
    } catch {
      throw new InputError(advice);
    }
  };
}

function adviceFor(name: string, profile: Profile): string {
  if (profile.sso_session || profile.sso_start_url)
    return `Its login has expired, or was never made. Run "aws sso login --profile ${name}".`;
  if (profile.login_session) return `Its login has expired. Run "aws login --profile ${name}".`;
  if (profile.role_arn)
    return `Its role could not be assumed${profile.mfa_serial ? ", since that takes an MFA code" : ""}. Check it with "aws sts get-caller-identity --profile ${name}".`;
  if (profile.credential_process)
    return "Its credential_process failed, or printed no valid credentials. Run that command to see why.";
  return "It needs both aws_access_key_id and aws_secret_access_key.";
}

const fromMachine: Provider = async () =>
  (await import("@aws-sdk/credential-provider-node")).defaultProvider({ timeout: 1000, maxRetries: 0 })();

function credentialsOf(
  name: string | undefined,
  profiles: Record<string, Profile>,
): AwsSettings["credentials"] {
  const { env } = process;
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
  const failing = (from: string, advice: string) => ({
    from,
    get: () => Promise.reject(new InputError(advice)),
  });
  if (accessKeyId || secretAccessKey) {
    const from = "the environment";
    if (!accessKeyId || !secretAccessKey)
      return failing(from, "Set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither.");
    const sessionToken = env.AWS_SESSION_TOKEN || undefined;
    return { from, get: async () => ({ accessKeyId, secretAccessKey, sessionToken }) };
  }
  const chosen = name ?? "default";
  const [profile, from] = [profiles[chosen], `the AWS profile "${chosen}"`];
  if (name !== undefined && !profile)
    return failing(
      from,
      `There is no such profile. Check AWS_PROFILE. ${suggestion(name, Object.keys(profiles))}`,
    );
  if (profile && Object.keys(profile).some((key) => CREDENTIAL_KEY.test(key))) {
    const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || "us-east-1";
    const provider: Provider = async () =>
      (await import("@aws-sdk/credential-provider-ini")).fromIni({
        profile: chosen,
        ignoreCache: true,
        parentClientConfig: { region },
      })();
    return { from, get: kept(provider, adviceFor(chosen, profile)) };
  }
  const variable = ROLE_VARIABLES.find((each) => env[each]);
  return variable === undefined
    ? undefined
    : { from: variable, get: kept(fromMachine, "The role's credentials could not be fetched.") };
}

const role = kept(fromMachine, "The instance's credentials could not be fetched.");
const hasRole = lazy(() => role().then(Boolean, () => false));

async function instanceRole(): Promise<AwsSettings["credentials"]> {
  const isAllowed = process.env.AWS_EC2_METADATA_DISABLED?.toLowerCase() !== "true";
  return isAllowed && (await hasRole()) ? { from: "the instance's role", get: role } : undefined;
}

async function read(): Promise<AwsSettings> {
  const { env } = process;
  const { configFile, credentialsFile } = await loadSharedConfigFiles({ ignoreCache: true });
  const names = Object.keys({ ...configFile, ...credentialsFile }).filter(
    (name) => !/^(services|sso-session)\./.test(name),
  );
  const profiles = Object.fromEntries(
    names.map((name) => [name, { ...configFile[name], ...credentialsFile[name] }]),
  );
  const name = env.AWS_PROFILE || env.AWS_DEFAULT_PROFILE || undefined;
  const profile = profiles[name ?? "default"] ?? {};
  const isIgnored = /^true$/i.test(
    env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS || (profile.ignore_configured_endpoint_urls ?? ""),
  );
  const endpoint =
    env.AWS_ENDPOINT_URL_S3 ||
    env.AWS_ENDPOINT_URL ||
    configFile[`services.${profile.services}`]?.["s3.endpoint_url"] ||
    profile.endpoint_url;
  const credentials = credentialsOf(name, profiles);
  return {
    region: env.AWS_REGION || env.AWS_DEFAULT_REGION || profile.region,
    endpoint: isIgnored ? undefined : endpoint,
    credentials,
    instanceRole,
  };
}

let last: { variables: string; settings: Promise<AwsSettings> } | undefined;

export async function readAwsSettings(outdated?: AwsSettings): Promise<AwsSettings> {
  const names = Object.keys(process.env).filter((name) => name.startsWith("AWS_") || name === "HOME");
  const variables = JSON.stringify(names.map((name) => [name, process.env[name]]));
  const known = last;
  // A burst of refused tiles reads the files, and runs a credential process, only once.
  const isOutdated = outdated !== undefined && (await known?.settings) === outdated && last === known;
  if (isOutdated || last?.variables !== variables) last = { variables, settings: read() };
  return last.settings;
}
