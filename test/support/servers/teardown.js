export default () => globalThis.stopSharedKafka?.();
