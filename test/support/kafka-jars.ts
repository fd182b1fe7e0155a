import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const KAFKA_VERSION = '4.4.0';
const OLDEST_JAVA = 17;
const COPY_JARS = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>termledger</groupId><artifactId>broker</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>${KAFKA_VERSION}</version></dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-simple</artifactId><version>1.7.36</version></dependency>
  </dependencies>
</project>`;

const run = promisify(execFile);

function noBroker(cause: string): Error {
  return new Error(
    `No way to get a Kafka broker: ${cause}\n` +
      `Start Docker, or install Java ${OLDEST_JAVA} or later and Maven ` +
      '(apt-get install default-jdk-headless maven; brew install maven), or set TEST_KAFKA_BROKERS.',
  );
}

async function checkJava(): Promise<void> {
  const { stderr } = await run('java', ['-version']).catch(() => ({ stderr: '' }));
  const major = Number(/version "(\d+)/.exec(stderr)?.[1] ?? 0);
  if (major < OLDEST_JAVA) throw noBroker(major ? 'the Java on the PATH is too old.' : 'Java was not found.');
}

async function download(jars: string): Promise<void> {
  console.error(`Fetching Apache Kafka ${KAFKA_VERSION} with Maven into ${jars} (once)`);
  const draft = await mkdtemp(`${jars}-`);
  try {
    await writeFile(join(draft, 'pom.xml'), POM);
    await run('mvn', ['--batch-mode', '--quiet', COPY_JARS, '-DoutputDirectory=jars'], { cwd: draft });
    await rename(join(draft, 'jars'), jars);
  } catch (error) {
    const { code, stdout, message } = error as NodeJS.ErrnoException & { stdout?: string };
    if (!existsSync(jars)) throw noBroker(code === 'ENOENT' ? 'Maven was not found.' : `${message}\n${stdout ?? ''}`);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** The arguments of `java` that put Apache Kafka on the class path. Fetches it on first use. */
export async function kafkaJavaArguments(): Promise<string[]> {
  await checkJava();
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'termledger');
  const jars = join(cache, `kafka-${KAFKA_VERSION}`);
  await mkdir(cache, { recursive: true });
  if (!existsSync(jars)) await download(jars);
  return ['-Xmx1g', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-cp', join(jars, '*')];
}
