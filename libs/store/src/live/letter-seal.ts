import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createPublicKey,
  diffieHellman,
  generateKeyPairSync,
  randomBytes,
} from 'node:crypto';
import { entryOf } from '#base';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/** Seals what two servers say to each other. Each knows the other's public key, and no secret leaves its process. */
export class LetterSeal {
  private readonly pair = generateKeyPairSync('x25519');
  readonly publicKey = this.pair.publicKey.export({ format: 'jwk' }).x ?? '';
  private readonly secrets = new Map<string, Buffer>();

  knows(peer: string): boolean {
    return this.secrets.has(peer);
  }

  /** The sender's key is sealed with it, so that a letter cannot be turned back on its sender. */
  seal(to: string, text: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.secretWith(to), nonce).setAAD(Buffer.from(this.publicKey));
    const sealed = [cipher.update(text), cipher.final()];
    return Buffer.concat([nonce, cipher.getAuthTag(), ...sealed]).toString('base64');
  }

  /** `null` if that server did not write it to this one. */
  unseal(from: string, text: string): string | null {
    const [bytes, start] = [Buffer.from(text, 'base64'), NONCE_BYTES + TAG_BYTES];
    try {
      const nonce = bytes.subarray(0, NONCE_BYTES);
      const decipher = createDecipheriv(CIPHER, this.secretWith(from), nonce, { authTagLength: TAG_BYTES });
      decipher.setAAD(Buffer.from(from)).setAuthTag(bytes.subarray(NONCE_BYTES, start));
      const plain = decipher.update(bytes.subarray(start));
      decipher.final();
      return plain.toString();
    } catch {
      return null;
    }
  }

  private secretWith(peer: string): Buffer {
    return entryOf(this.secrets, peer, () => {
      const publicKey = createPublicKey({ key: { kty: 'OKP', crv: 'X25519', x: peer }, format: 'jwk' });
      return createHash('sha256')
        .update(diffieHellman({ privateKey: this.pair.privateKey, publicKey }))
        .digest();
    });
  }
}
