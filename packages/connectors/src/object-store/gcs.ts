import { messageOf } from '@millrace/core/internal';
import { type BucketAddress, bucketError, loadPeer, type ObjectStore, REQUEST_TIMEOUT_MS } from './store.js';

const CREDENTIALS = 'credentials (GOOGLE_APPLICATION_CREDENTIALS, or gcloud auth application-default login)';
const NO_CREDENTIALS = /default credentials|GOOGLE_APPLICATION_CREDENTIALS|invalid_grant/;

/** Objects in Google Cloud Storage. With an endpoint, it is an emulator, and no credentials are looked for. */
export async function gcsStore(
  address: BucketAddress,
  endpoint = process.env.STORAGE_EMULATOR_HOST,
): Promise<ObjectStore> {
  const { Storage } = await loadPeer(() => import('@google-cloud/storage'), '@google-cloud/storage@7', address);
  const apiEndpoint = endpoint
    ? endpoint.replace(/^(?!https?:)/, 'http://').replace(/\/(storage\/v1\/?)?$/, '')
    : undefined;
  const storage = new Storage({
    apiEndpoint,
    // Objects need no project, but without one the SDK goes looking for it on a metadata server.
    projectId: process.env.GOOGLE_CLOUD_PROJECT ?? 'unused',
    timeout: REQUEST_TIMEOUT_MS,
    retryOptions: { autoRetry: false },
  });
  // Given STORAGE_EMULATOR_HOST, the SDK leaves this path out.
  if (apiEndpoint) storage.baseUrl = `${apiEndpoint}/storage/v1`;
  const bucket = storage.bucket(address.bucket);

  function fail(error: { code?: unknown; status?: unknown }): never {
    const status = NO_CREDENTIALS.test(messageOf(error)) ? 401 : (error.status ?? error.code);
    throw bucketError(address, status, error, CREDENTIALS);
  }

  return {
    async list(folder) {
      const prefix = address.prefix + folder;
      const [files] = await bucket.getFiles({ prefix, delimiter: '/' }).catch(fail);
      return files.map((file) => file.name.slice(prefix.length));
    },
    async read(path) {
      const [bytes] = await bucket
        .file(address.prefix + path)
        .download()
        .catch(fail);
      return bytes;
    },
    create: (path, bytes, contentType) =>
      bucket
        .file(address.prefix + path)
        .save(bytes, {
          resumable: false,
          contentType,
          timeout: REQUEST_TIMEOUT_MS,
          preconditionOpts: { ifGenerationMatch: 0 },
        })
        .catch((error) => (error.code === 412 ? undefined : fail(error))),
  };
}
