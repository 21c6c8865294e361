// The requests whose codecs come from kafkajs: the version used, and the fields that matter here under its names.

export const VERSIONS = {
  ApiVersions: 0,
  Metadata: 6,
  ListOffsets: 3,
  GroupCoordinator: 2,
  CreateTopics: 3,
  DeleteTopics: 1,
  DescribeConfigs: 2,
  DeleteRecords: 1,
  JoinGroup: 5,
  SyncGroup: 3,
  Heartbeat: 3,
  LeaveGroup: 3,
  OffsetCommit: 5,
  DescribeGroups: 2,
  DeleteGroups: 1,
  InitProducerId: 1,
  AddPartitionsToTxn: 1,
  AddOffsetsToTxn: 1,
  EndTxn: 1,
} as const;

type Coded<Fields = unknown> = Fields & { errorCode: number };
type Topics<Fields = unknown> = { topic: string; partitions: (Fields & { partition: number })[] }[];
type Node = { nodeId: number; host: string; port: number };
type Member = { groupId: string; memberId: string; groupInstanceId: string };
type Producer = { transactionalId: string; producerId: number; producerEpoch: number };

export interface TopicMetadata {
  topic: string;
  topicErrorCode: number;
  isInternal: boolean;
  partitionMetadata: { partitionId: number; leader: number }[];
}

export interface NewTopic {
  topic: string;
  numPartitions: number;
  replicationFactor: number | undefined;
  configEntries: { name: string; value: string }[];
}

/** For each request, its fields and its answer's. */
export interface Calls {
  ApiVersions: [undefined, Coded<{ apiVersions: { apiKey: number; minVersion: number; maxVersion: number }[] }>];
  Metadata: [
    { topics: readonly string[]; allowAutoTopicCreation: false },
    { brokers: Node[]; controllerId: number; topicMetadata: TopicMetadata[] },
  ];
  ListOffsets: [
    { isolationLevel: 0; topics: Topics<{ timestamp: number }> },
    { responses: Topics<Coded<{ offset: string }>> },
  ];
  GroupCoordinator: [{ groupId: string; coordinatorType: number }, Coded<{ coordinator: Node }>];
  CreateTopics: [
    { topics: NewTopic[]; timeout: number },
    { topicErrors: Coded<{ topic: string; errorMessage: string | null }>[] },
  ];
  DeleteTopics: [{ topics: string[]; timeout: number }, { topicErrors: Coded<{ topic: string }>[] }];
  DescribeConfigs: [
    { resources: { type: number; name: string; configNames: string[] }[] },
    { resources: Coded<{ resourceName: string; configEntries: { configName: string; configValue: string }[] }>[] },
  ];
  DeleteRecords: [{ topics: Topics<{ offset: number }>; timeout: number }, { topics: Topics<Coded> }];
  JoinGroup: [
    Member & {
      sessionTimeout: number;
      rebalanceTimeout: number;
      protocolType: string;
      groupProtocols: { name: string; metadata: Buffer }[];
    },
    Coded<{
      generationId: number;
      leaderId: string;
      memberId: string;
      members: { memberId: string; memberMetadata: Buffer }[];
    }>,
  ];
  SyncGroup: [
    Member & { generationId: number; groupAssignment: { memberId: string; memberAssignment: Buffer }[] },
    Coded<{ memberAssignment: Buffer }>,
  ];
  Heartbeat: [Member & { groupGenerationId: number }, Coded];
  LeaveGroup: [Member, Coded];
  OffsetCommit: [
    Member & { groupGenerationId: number; topics: Topics<{ offset: number; metadata: string }> },
    { responses: Topics<Coded> },
  ];
  DescribeGroups: [
    { groupIds: string[] },
    { groups: Coded<{ protocol: string; members: { memberId: string; memberMetadata: Buffer }[] }>[] },
  ];
  DeleteGroups: [string[], { results: Coded[] }];
  InitProducerId: [
    { transactionalId: string | null; transactionTimeout: number },
    Coded<{ producerId: string; producerEpoch: number }>,
  ];
  AddPartitionsToTxn: [
    Producer & { topics: { topic: string; partitions: number[] }[] },
    { errors: { topic: string; partitionErrors: Coded[] }[] },
  ];
  AddOffsetsToTxn: [Producer & { groupId: string }, Coded];
  EndTxn: [Producer & { transactionResult: boolean }, Coded];
}
