package org.calcitempc.bench;

import com.google.common.primitives.Longs;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.Properties;
import java.util.Random;
import java.util.stream.LongStream;

/** Writes a graph as {@code edges(src, dst)}: both directions, without loops or duplicates. */
final class EdgeFile {
  private final LongStream.Builder edges = LongStream.builder();

  /** Takes the first two columns of a file that the driver can read. */
  static EdgeFile read(Path file) throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("data", file.toString());
    EdgeFile graph = new EdgeFile();
    try (Connection connection = DriverManager.getConnection("jdbc:mpc:", properties);
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery("SELECT * FROM \"" + nameOf(file) + '"')) {
      while (rows.next()) {
        graph.add(Math.toIntExact(rows.getLong(1)), Math.toIntExact(rows.getLong(2)));
      }
    }
    return graph;
  }

  static String nameOf(Path file) {
    return file.getFileName().toString().replaceAll("\\..*", "");
  }

  void add(int a, int b) {
    if (a != b) {
      edges.add((long) a << 32 | Integer.toUnsignedLong(b));
      edges.add((long) b << 32 | Integer.toUnsignedLong(a));
    }
  }

  /** Writes {@code edges.csv} in a folder, sorted or shuffled, and returns its number of rows. */
  int write(Path folder, boolean shuffle) throws IOException {
    long[] all = edges.build().sorted().toArray();
    int size = 0;
    for (long edge : all) {
      if (size == 0 || all[size - 1] != edge) {
        all[size++] = edge;
      }
    }
    if (shuffle) {
      Collections.shuffle(Longs.asList(all).subList(0, size), new Random(1));
    }
    try (Writer out =
        Files.newBufferedWriter(Files.createDirectories(folder).resolve("edges.csv"))) {
      out.write("src,dst\n");
      for (int i = 0; i < size; i++) {
        out.write((int) (all[i] >> 32) + "," + (int) all[i] + "\n");
      }
    }
    return size;
  }
}
