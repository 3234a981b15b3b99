import { FileError } from "../../common/errors.js";
import { withoutCredentials } from "../http-urls.js";
import { bucketAndKey } from "./urls.js";

const EXPIRED = /^(ExpiredToken|TokenRefreshRequired|RequestExpired)/;
const WRONG_REGION =
  /^(PermanentRedirect|TemporaryRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraintException)$/;

function problemOf(url: string, code: string, status: number, from: string | undefined): string {
  const { bucket } = bucketAndKey(url);
  if (code === "NoSuchBucket") return `there is no bucket "${bucket}". Check its name, and AWS_ENDPOINT_URL.`;
  if (WRONG_REGION.test(code) || status < 400)
    return `the bucket "${bucket}" is in another region. Set AWS_REGION to that region.`;
  if (code === "InvalidObjectState") return "is archived. Restore it first.";
  if (code === "RequestTimeTooSkewed")
    return "S3 refused the request, because this machine's clock is wrong. Set it.";
  if (from === undefined) {
    return (
      `access is denied (status ${status}), and no AWS credentials were found. Set AWS_ACCESS_KEY_ID and ` +
      "AWS_SECRET_ACCESS_KEY, or AWS_PROFILE. If the bucket is public, then this key is not in it, or it cannot be listed."
    );
  }
  if (EXPIRED.test(code)) return `the credentials from ${from} have expired. Renew them, and try again.`;
  if (code === "InvalidAccessKeyId")
    return `S3 does not know the access key from ${from}. Check it. A temporary key also needs its session token.`;
  if (code === "SignatureDoesNotMatch")
    return `S3 refused the signature, so the secret key from ${from} is wrong. Check it.`;
  if (code === "InvalidToken") return `the session token from ${from} is not valid. Renew the credentials.`;
  if (status === 401 || status === 403) {
    return (
      `access is denied to the credentials from ${from}. They need the rights s3:GetObject and s3:ListBucket: ` +
      "without the second, S3 also denies folders, and keys that do not exist."
    );
  }
  return `S3 answered with status ${status}${code && ` (${code})`}. Check the address, and AWS_ENDPOINT_URL.`;
}

/** An answer of S3 that is not content. Its body may quote the access key and the token, so only its code is kept. */
export class Refusal extends FileError {
  readonly #code: string;
  readonly #status: number;
  readonly #region: string | undefined;

  /** `from` is where the credentials came from, if the request was signed. */
  constructor(url: string, { status, headers }: Response, body: string, from: string | undefined) {
    const code = /<Code>(\w{1,60})<\/Code>/.exec(body)?.[1] ?? "";
    super(withoutCredentials(url), problemOf(url, code, status, from));
    [this.#code, this.#status] = [code, status];
    const region = headers.get("x-amz-bucket-region") ?? /<Region>(.*?)<\/Region>/.exec(body)?.[1];
    this.#region = region && /^[a-z0-9-]{1,40}$/.test(region) ? region : undefined;
  }

  /** The bucket's, where the answer says so. */
  get region(): string | undefined {
    return this.#region;
  }

  /** Whether the caller lacks a right, as opposed to having credentials that are not valid. */
  get isDenial(): boolean {
    return this.#code === "AccessDenied" || (this.#code === "" && this.#status === 403);
  }

  /** Whether other credentials, or none, might do. */
  get isAboutAccess(): boolean {
    return this.#status >= 400 && this.#status !== 404 && !WRONG_REGION.test(this.#code);
  }
}
