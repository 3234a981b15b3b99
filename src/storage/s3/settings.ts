export interface AwsCredentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string | undefined;
}

/** What the environment and AWS's files say. */
export interface AwsSettings {
  region?: string | undefined;
  endpoint?: string | undefined;
  /** Absent where none are set up. `from` names their place, for errors. `get` rejects with advice that holds no secret. */
  credentials?: { from: string; get(): Promise<AwsCredentials> } | undefined;
  /** The role of the EC2 instance, if this is one. Asking takes a second on any other machine. */
  instanceRole?(): Promise<AwsSettings["credentials"]>;
}

/** Given settings that were refused, it reads the files and fetches credentials again: they may have been renewed. */
type ReadSettings = (outdated?: AwsSettings) => Promise<AwsSettings>;

let read: ReadSettings = async () => ({});

export function setAwsSettings(reader: ReadSettings): void {
  read = reader;
}

export const awsSettings: ReadSettings = (outdated) => read(outdated);
