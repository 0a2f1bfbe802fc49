import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runQuietly } from './children.mjs';
import { installFolder, isInstalled } from './install-once.mjs';
import { packageRoot, toolchain } from './places.mjs';
import { SetupError } from './report.mjs';
import { ensureTool } from './tools.mjs';

const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies';

const UNTRUSTED = `Maven could not verify the repository's certificate (PKIX path building failed). Behind a proxy that inspects TLS,
Java must trust that proxy, and conda-forge's Java has a certificate store of its own. Install the system's Java, or name
the system's store: MAVEN_OPTS=-Djavax.net.ssl.trustStore=/etc/ssl/certs/java/cacerts`;

export async function ensureKafkaJars(javaFolder) {
  const pom = join(packageRoot, 'infra/kafka/pom.xml');
  const source = createHash('sha256').update(readFileSync(pom)).digest('hex');
  if (isInstalled('kafka', source)) return;

  // Maven does not even tell its version while JAVA_HOME is wrong.
  process.env.JAVA_HOME = dirname(javaFolder);
  const maven = join(await ensureTool('maven'), 'mvn');
  await installFolder(`Fetching Apache Kafka with Maven into ${toolchain}`, 'kafka', source, async (folder) => {
    const args = [
      '-B',
      '-q',
      '-C',
      '-f',
      pom,
      COPY_DEPENDENCIES,
      '-DincludeScope=runtime',
      `-DoutputDirectory=${folder}`,
    ];
    await runQuietly(maven, args).catch((error) => {
      throw error.message.includes('PKIX') ? new SetupError(UNTRUSTED) : error;
    });
  });
}
