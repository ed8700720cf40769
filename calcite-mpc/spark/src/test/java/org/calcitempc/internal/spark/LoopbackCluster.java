package org.calcitempc.internal.spark;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** A standalone Spark master and two workers, as child processes that listen on loopback. */
final class LoopbackCluster implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final Path home;
  private final String master;
  private final List<Process> processes = new CopyOnWriteArrayList<>();

  /** Starts the cluster, with a Spark home in {@code folder} that links to the given jars. */
  LoopbackCluster(Path folder, String classpath) throws IOException, InterruptedException {
    home = folder;
    Path jars = Files.createDirectories(home.resolve("jars"));
    int count = 0;
    for (String jar : classpath.strip().split(File.pathSeparator)) {
      Files.createSymbolicLink(
          jars.resolve(count++ + "-" + Path.of(jar).getFileName()), Path.of(jar));
    }
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
      port = free.getLocalPort();
    }
    master = "spark://" + HOST + ":" + port;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    start("master", "master.Master", "--port", Integer.toString(port));
    awaitLog("master", "New state: ALIVE");
    for (String worker : List.of("worker1", "worker2")) {
      String work = home.resolve(worker).toString();
      start(worker, "worker.Worker", "--cores", "1", "--memory", "2g", "--work-dir", work, master);
    }
    awaitLog("worker1", "Successfully registered");
    awaitLog("worker2", "Successfully registered");
  }

  String master() {
    return master;
  }

  private void start(String name, String mainClass, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-Dspark.master.rest.enabled=false",
                "-cp",
                home.resolve("jars") + File.separator + "*",
                "org.apache.spark.deploy." + mainClass,
                "--host",
                HOST,
                "--webui-port",
                "0"));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                "2.13",
                "SPARK_LOCAL_IP",
                HOST,
                "SPARK_LOCAL_DIRS",
                home.toString()));
    processes.add(builder.redirectOutput(home.resolve(name + ".log").toFile()).start());
  }

  private void awaitLog(String name, String text) throws IOException, InterruptedException {
    Path log = home.resolve(name + ".log");
    Instant deadline = Instant.now().plusSeconds(120);
    while (!Files.readString(log).contains(text)) {
      if (Instant.now().isAfter(deadline) || !processes.stream().allMatch(Process::isAlive)) {
        throw new IOException("The " + name + " did not start:\n" + Files.readString(log));
      }
      Thread.sleep(100);
    }
  }

  /** Kills the last worker's executor, which is that worker's only child. */
  void killAnExecutor() {
    processes.get(processes.size() - 1).children().forEach(ProcessHandle::destroyForcibly);
  }

  @Override
  public void close() {
    for (Process process : processes) {
      List<ProcessHandle> children = process.descendants().toList();
      process.destroyForcibly().onExit().join();
      children.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
