import { getContainerRuntimeClient, GenericContainer } from 'testcontainers';

export interface Service {
  /** Stops the server, runs `whileDown`, and starts it again at the same address with the same data. */
  restart(whileDown?: () => Promise<unknown>): Promise<void>;
  /** Stops the server and deletes its data. */
  stop(): Promise<void>;
}

/** Whether Docker is available. With `TEST_SERVICES=native` the answer is always no. */
export async function dockerAnswers(): Promise<boolean> {
  if (process.env.TEST_SERVICES === 'native') return false;
  return getContainerRuntimeClient().then(
    () => true,
    () => false,
  );
}

/** A container that is published on a fixed loopback port, so that its address survives a restart. */
export class LoopbackContainer extends GenericContainer {
  constructor(image: string, containerPort: number, hostPort: number) {
    super(image);
    this.withExposedPorts({ container: containerPort, host: hostPort });
    this.hostConfig.PortBindings = { [`${containerPort}/tcp`]: [{ HostIp: '127.0.0.1', HostPort: String(hostPort) }] };
  }

  async startService(untilReady: () => Promise<void>): Promise<Service> {
    const started = await this.start();
    await untilReady();
    const container = (await getContainerRuntimeClient()).container.getById(started.getId());
    return {
      async restart(whileDown) {
        await container.stop();
        try {
          await whileDown?.();
        } finally {
          await container.start();
          await untilReady();
        }
      },
      async stop() {
        await started.stop();
      },
    };
  }
}
