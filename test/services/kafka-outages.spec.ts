import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { freePort } from '#postgres-embedded';
import { eventually } from '../support/index.js';
import { startFromJars } from '../support/kafka.js';
import { sampleEvents } from '../support/sample-events.js';
import { fromNdjson, toNdjson } from '../support/termledger.js';
import { metricsOf, startTopicBooks, type TopicBooks } from '../support/topic-books.js';

let broker: Awaited<ReturnType<typeof startFromJars>>;
let books: TopicBooks;

beforeAll(async () => {
  broker = await startFromJars(await freePort(), {
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'allow.everyone.if.no.acl.found': 'true',
  });
}, 180_000);
afterAll(() => broker.stop());
beforeEach(async () => {
  books = await startTopicBooks({}, { brokers: broker.brokers });
  await books.send('ash');
  await books.drained();
});
afterEach(() => books.stop());

const rule = (operation: AclOperationTypes) => ({
  resourceType: AclResourceTypes.TOPIC,
  resourceName: books.topics.ledger,
  resourcePatternType: ResourcePatternTypes.LITERAL,
  principal: 'User:*',
  host: '*',
  operation,
  permissionType: AclPermissionTypes.ALLOW,
});
const allow = (...operations: AclOperationTypes[]) => books.admin.createAcls({ acl: operations.map(rule) });

test('a publisher with no right to write says so, and the rights of release 0.1.0 are enough', async () => {
  await allow(AclOperationTypes.DESCRIBE);
  await eventually(() => expect(books.service.output.stderr).toContain('grant DescribeConfigs'));
  await books.close('2023-01-31');
  await books.untilNotReady('cannot publish: Kafka refuses the credentials, or an ACL is missing');
  const metrics = await metricsOf(books.service);
  expect(metrics).toContain('termledger_dependency_up{dependency="publisher"} 0');
  expect(metrics).toContain('termledger_publisher_failure{cause="not-authorized"} 1');
  expect(books.service.output.stderr).toMatch(/"level":"error".*\.ledger: Not authorized/);

  await allow(AclOperationTypes.WRITE);
  await books.untilPublished();
  await books.restart(async () => void (await books.sql('DELETE FROM topic_offsets')));
  await books.untilReady();
  expect(books.service.output.stderr).toContain('grant Read on it');
});

test('a service with no right to write findings warns and carries on, and writes them once it may', async () => {
  const allowOnFindings = (operation: AclOperationTypes) =>
    books.admin.createAcls({ acl: [{ ...rule(operation), resourceName: books.topics.findings }] });
  await allowOnFindings(AclOperationTypes.DESCRIBE);
  await eventually(() => expect(books.service.output.stderr).toMatch(/\.findings.*grant DescribeConfigs/));
  await books.produce(toNdjson([sampleEvents('ash').disconnected]));
  await eventually(() => expect(books.service.output.stderr).toContain('Findings are not published until'));
  await books.close('2023-01-31');
  await books.untilPublished();
  expect((await books.service.request('/readyz')).status).toBe(200);

  await allowOnFindings(AclOperationTypes.ALL);
  await eventually(async () =>
    expect(fromNdjson(await books.consume('findings'))).toContainEqual(
      expect.objectContaining({ code: 'will-be-rejected', eventIds: ['e4'] }),
    ),
  );
});

test('a publisher whose topic is gone and may not be made says so', async () => {
  await books.restart(async () => {
    await allow(AclOperationTypes.DESCRIBE, AclOperationTypes.DELETE);
    const cluster = { ...rule(AclOperationTypes.CREATE), resourceType: AclResourceTypes.CLUSTER };
    const onCluster = (operation: AclOperationTypes, permissionType: AclPermissionTypes) => ({
      ...cluster,
      resourceName: 'kafka-cluster',
      operation,
      permissionType,
    });
    const acl = [
      onCluster(AclOperationTypes.ALL, AclPermissionTypes.ALLOW),
      onCluster(AclOperationTypes.CREATE, AclPermissionTypes.DENY),
    ];
    await books.admin.createAcls({ acl });
    await books.admin.deleteTopics({ topics: [books.topics.ledger] });
  });
  await books.untilNotReady('cannot publish: the topic is missing and cannot be created');
  expect(books.service.output.stderr).toContain(`cannot create the topic ${books.topics.ledger}`);
});

test('with a frozen broker the outbox lets go of its transaction, /readyz says why, and SIGTERM ends the service', async () => {
  await broker.freeze();
  try {
    await books.close('2023-01-31');
    await books.untilNotReady('cannot publish: the brokers do not answer');
    const open = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'";
    await eventually(async () =>
      expect(await books.sql(`${open} AND xact_start < now() - '2 s'::interval`)).toEqual([]),
    );
    // The broker stays frozen, so a service that waits for it never gets past this line.
    expect((await books.service.stop()).status).toBe(0);
  } finally {
    await broker.thaw();
  }
  await books.restart(async () => undefined);
  await books.untilPublished();
  expect((await books.published())[0].id).toBe('ash:1');
}, 180_000);
