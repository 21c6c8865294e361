import { type BucketAddress, bucketError, loadPeer, type ObjectStore, REQUEST_TIMEOUT_MS } from './store.js';

const CREDENTIALS = 'credentials (AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE)';
const LOOPBACK = /^https?:\/\/(?:localhost|127\.[\d.]+|\[::1\])(?:[:/]|$)/;

/** Objects in Amazon S3, or at the endpoint of a compatible server. */
export async function s3Store(
  address: BucketAddress,
  given: string | undefined,
  signal: AbortSignal,
): Promise<ObjectStore> {
  const sdk = await loadPeer(() => import('@aws-sdk/client-s3'), '@aws-sdk/client-s3@3.1194.0', address);
  const { env } = process;
  const endpoint = given || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined;
  // An emulator takes any key, and the SDK's search for one would end at a metadata server.
  const needsNoKey = LOOPBACK.test(endpoint ?? '') && !env.AWS_ACCESS_KEY_ID && !env.AWS_PROFILE;
  const client = new sdk.S3Client({
    region: env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1',
    followRegionRedirects: true,
    maxAttempts: 1,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: REQUEST_TIMEOUT_MS },
    // Many compatible servers do not know the checksums that Amazon's own gets by default.
    ...(endpoint && { endpoint, forcePathStyle: true, requestChecksumCalculation: 'WHEN_REQUIRED' }),
    ...(needsNoKey && { credentials: { accessKeyId: 'emulator', secretAccessKey: 'emulator' } }),
  });
  const Bucket = address.bucket;
  const options = { abortSignal: signal };

  function fail(error: { name?: string; $metadata?: { httpStatusCode?: number } }): never {
    const passing = ['RequestTimeout', 'ExpiredToken', 'IncompleteBody', 'BadDigest', 'NoSuchKey'].includes(
      error.name ?? '',
    );
    const status = error.name === 'CredentialsProviderError' ? 401 : error.$metadata?.httpStatusCode;
    throw bucketError(address, passing ? undefined : status, error, CREDENTIALS);
  }

  async function list(Prefix: string): Promise<string[]> {
    const names: string[] = [];
    for await (const page of sdk.paginateListObjectsV2({ client }, { Bucket, Prefix, Delimiter: '/' }, options)) {
      for (const { Key = '' } of page.Contents ?? []) names.push(Key.slice(Prefix.length));
    }
    return names;
  }

  return {
    list: (folder) => list(address.prefix + folder).catch(fail),
    read: (path) =>
      client
        .send(new sdk.GetObjectCommand({ Bucket, Key: address.prefix + path }), options)
        .then(async ({ Body }) => Buffer.from(await Body!.transformToByteArray()))
        .catch(fail),
    async create(path, Body, ContentType) {
      const put = new sdk.PutObjectCommand({ Bucket, Key: address.prefix + path, Body, ContentType, IfNoneMatch: '*' });
      await client.send(put, options).catch((error) => error.$metadata?.httpStatusCode === 412 || fail(error));
    },
    close: () => client.destroy(),
  };
}
