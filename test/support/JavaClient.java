// This program runs Kafka's own client for java-client.ts. A request is a line of tab-separated fields: id, client,
// command and arguments. Its answer is a line of id, "ok" or "error", and results. Bytes travel as Base64, and "-"
// stands for null.
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.*;
import java.util.concurrent.*;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

public class JavaClient {
  static final Duration READ_PATIENCE = Duration.ofMinutes(2);
  static String brokers;

  /** Each client has a thread, so its commands keep their order and one that waits for a broker holds up no other. */
  static class Client {
    final ExecutorService thread = Executors.newSingleThreadExecutor();
    final List<Future<RecordMetadata>> unconfirmed = new ArrayList<>();
    KafkaProducer<byte[], byte[]> producer;

    List<String> run(String command, List<String> arguments) throws Exception {
      switch (command) {
        case "open" -> open(settingsOf(arguments));
        case "begin" -> producer.beginTransaction();
        case "send" -> send(arguments.get(0), arguments.subList(1, arguments.size()));
        case "flush" -> { return flush(); }
        case "commit" -> { unconfirmed.clear(); producer.commitTransaction(); }
        case "abort" -> { unconfirmed.clear(); producer.abortTransaction(); }
        case "close" -> close();
        case "read" -> { return read(arguments.get(0), arguments.get(1)); }
        default -> throw new IllegalArgumentException("Unknown command " + command);
      }
      return List.of();
    }

    void open(Map<String, Object> settings) {
      close();
      producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
      if (settings.containsKey("transactional.id")) producer.initTransactions();
    }

    void close() {
      if (producer != null) producer.close(Duration.ZERO);
      unconfirmed.clear();
    }

    void send(String topic, List<String> messages) {
      for (String message : messages) {
        String[] fields = message.split(",", -1);
        Integer partition = fields[0].equals("-") ? null : Integer.valueOf(fields[0]);
        unconfirmed.add(producer.send(new ProducerRecord<>(topic, partition, decode(fields[1]), decode(fields[2]))));
      }
    }

    List<String> flush() throws Exception {
      var sends = List.copyOf(unconfirmed);
      unconfirmed.clear();
      producer.flush();
      var places = new ArrayList<String>();
      for (var send : sends) places.add(send.get().partition() + "," + send.get().offset());
      return places;
    }
  }

  static Map<String, Object> settingsOf(List<String> pairs) {
    var settings = new HashMap<String, Object>(Map.of("bootstrap.servers", brokers));
    for (String pair : pairs) settings.put(pair.split("=", 2)[0], pair.split("=", 2)[1]);
    return settings;
  }

  static List<String> read(String topic, String isolation) throws TimeoutException {
    var settings = settingsOf(List.of("isolation.level=" + isolation, "allow.auto.create.topics=false",
        "auto.offset.reset=earliest", "fetch.max.wait.ms=50"));
    try (var consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      var partitions = consumer.partitionsFor(topic).stream().map(p -> new TopicPartition(topic, p.partition())).toList();
      if (partitions.isEmpty()) throw new IllegalArgumentException("There is no topic " + topic);
      consumer.assign(partitions);
      var ends = consumer.endOffsets(partitions);
      var messages = new ArrayList<String>();
      long deadline = System.nanoTime() + READ_PATIENCE.toNanos();
      while (partitions.stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        if (System.nanoTime() > deadline) throw new TimeoutException("The end of " + topic + " was not reached");
        for (var record : consumer.poll(Duration.ofMillis(100))) {
          messages.add(record.partition() + "," + record.offset() + "," + encode(record.key()) + "," + encode(record.value()));
          deadline = System.nanoTime() + READ_PATIENCE.toNanos();
        }
      }
      return messages;
    }
  }

  static byte[] decode(String text) {
    return text.equals("-") ? null : Base64.getDecoder().decode(text);
  }

  static String encode(byte[] bytes) {
    return bytes == null ? "-" : Base64.getEncoder().encodeToString(bytes);
  }

  static String answer(Client client, List<String> request) {
    try {
      var fields = new ArrayList<>(List.of("ok"));
      fields.addAll(client.run(request.get(2), request.subList(3, request.size())));
      return String.join("\t", fields);
    } catch (Throwable error) {
      var causes = new StringJoiner(": ");
      for (Throwable cause = error; cause != null; cause = cause.getCause()) causes.add(cause.toString());
      return "error\t" + causes.toString().replaceAll("\\s+", " ");
    }
  }

  public static void main(String[] arguments) throws Exception {
    brokers = arguments[0];
    var clients = new HashMap<String, Client>();
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    System.out.println("0\tok");
    for (String line; (line = input.readLine()) != null; ) {
      var request = List.of(line.split("\t", -1));
      var client = clients.computeIfAbsent(request.get(1), name -> new Client());
      client.thread.execute(() -> System.out.println(request.get(0) + "\t" + answer(client, request)));
    }
    // The input also ends when the test is killed, so no JVM is left behind.
    Runtime.getRuntime().halt(0);
  }
}
