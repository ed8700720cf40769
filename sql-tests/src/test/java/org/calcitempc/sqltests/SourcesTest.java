package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.calcite.runtime.Hook;
import org.calcitempc.internal.jdbc.Reports;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** One join over the schemas of a model: a database, a folder of files and Java objects. */
public class SourcesTest {
  private static final String STRATEGIES = "org.calcitempc.sqltests.Folder#STRATEGIES";

  /** Orders of a product that is stocked in the customer's own city: a triangle. */
  private static final String LOCAL_ORDERS =
      """
      SELECT c.name, s.product, o.price
      FROM db.orders o
      JOIN crm.customers c ON o.customer = c.id
      JOIN files.stock s ON s.product = o.product AND s.city = c.city
      WHERE o.price > %s""";

  private static final String MODEL =
      """
      {version: '1.0', schemas: [
        {name: 'db', type: 'jdbc', jdbcUrl: '%s', jdbcSchema: '%s'},
        {name: 'files', type: 'custom', factory: 'org.calcitempc.files.FileSchemaFactory',
         operand: {path: 'files'}},
        {name: 'crm', type: 'custom',
         factory: 'org.apache.calcite.adapter.java.ReflectiveSchema$Factory',
         operand: {class: '%s'}}]}
      """;

  private static AutoCloseable server;
  private static Path model;

  public static class Customer {
    public final long id;
    public final String name;
    public final String city;

    Customer(long id, String name, String city) {
      this.id = id;
      this.name = name;
      this.city = city;
    }
  }

  public static class Crm {
    public final Customer[] customers = {
      new Customer(1, "one", "Oslo"),
      new Customer(2, "two", "Lima"),
      new Customer(3, "three", null),
      new Customer(4, "four", "Oslo")
    };
  }

  @BeforeAll
  static void startSources(@TempDir Path folder) throws Exception {
    String url = startDatabase();
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.execute(
          """
          CREATE TABLE orders (customer INTEGER, product VARCHAR(10), price DECIMAL(8, 2), remark VARCHAR(10));
          INSERT INTO orders VALUES (1, 'tea', 12.50, 'a'), (1, 'tea', 12.50, 'b'), (1, 'rice', 30, 'c'),
            (2, 'rice', 40, 'd'), (2, 'rice', 3, 'e'), (3, 'tea', 50, 'f'), (NULL, 'tea', 60, 'g');
          CREATE TABLE products (product VARCHAR(10), weight INTEGER);
          INSERT INTO products VALUES ('tea', 1), ('rice', 5)""");
    }
    new Folder(Files.createDirectory(folder.resolve("files")))
        .table("stock", "product,city", "tea,Oslo", "rice,Lima", "tea,", "salt,Oslo");
    String schema = url.startsWith("jdbc:h2") ? "PUBLIC" : "public";
    model =
        Files.writeString(
            folder.resolve("model.json"), MODEL.formatted(url, schema, Crm.class.getName()));
  }

  /** Starts PostgreSQL on the loopback interface, or H2 where that is not possible. */
  private static String startDatabase() throws SQLException {
    try {
      int port;
      try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
        port = free.getLocalPort();
      }
      EmbeddedPostgres postgres =
          EmbeddedPostgres.builder()
              .setPort(port)
              .setServerConfig("listen_addresses", "localhost")
              .start();
      server = postgres;
      return postgres.getJdbcUrl("postgres", "postgres");
    } catch (IOException | IllegalStateException e) {
      System.out.println("Using H2, because PostgreSQL did not start: " + e.getMessage());
      String url = "jdbc:h2:mem:sources";
      server = DriverManager.getConnection(url);
      return url;
    }
  }

  @AfterAll
  static void stopDatabase() throws Exception {
    server.close();
  }

  private static Connection connect(String options) throws SQLException {
    return DriverManager.getConnection(
        "jdbc:mpc:caseSensitive=false;model=" + model + ";" + options);
  }

  /** Asserts a query's rows, and returns the SQL that it sent to the database. */
  private static List<String> sent(Connection connection, String sql, String... rows)
      throws SQLException {
    List<String> sent = new ArrayList<>();
    Consumer<String> listener = sent::add;
    try (Hook.Closeable ignored = Hook.QUERY_PLAN.addThread(listener)) {
      assertThat(Rows.sorted(connection, sql)).containsExactlyInAnyOrder(rows);
    }
    return sent;
  }

  @ParameterizedTest
  @FieldSource(STRATEGIES)
  void oneJoinSpansThreeSourcesAndPushesDown(String options) throws SQLException {
    try (Connection connection = connect(options)) {
      List<String> sent =
          sent(
              connection,
              LOCAL_ORDERS.formatted(10),
              "one|tea|12.5",
              "one|tea|12.5",
              "two|rice|40");

      assertThat(sent)
          .singleElement()
          .asString()
          .containsPattern("(?is)WHERE.*price.* > 10")
          .doesNotContainIgnoringCase("remark")
          .doesNotContain("*");
      assertThat(Reports.last(connection))
          .singleElement()
          .satisfies(join -> assertThat(join.sizes()).hasSize(3));
    }
  }

  @Test
  void parameterReachesTheDatabaseOnEachRun() throws SQLException {
    try (Connection connection = connect("strategy=auto");
        PreparedStatement statement = connection.prepareStatement(LOCAL_ORDERS.formatted("?"))) {
      statement.setInt(1, 20);
      assertThat(Rows.read(statement.executeQuery())).containsExactly("two|rice|40");
      statement.setInt(1, 1);
      assertThat(Rows.read(statement.executeQuery())).hasSize(4);
      assertThat(Reports.last(connection)).hasSize(1);
    }
  }

  @Test
  void dataAddsItsFilesToTheModel() throws SQLException {
    try (Connection connection = connect("data=" + model.resolveSibling("files"))) {
      String sql = LOCAL_ORDERS.formatted(20).replace("files.stock", "stock");

      assertThat(sent(connection, sql, "two|rice|40")).hasSize(1);
      assertThat(Reports.last(connection)).hasSize(1);
    }
  }

  @Test
  void joinWithinTheDatabaseIsLeftToIt() throws SQLException {
    try (Connection connection = connect("strategy=auto")) {
      String sql =
          "SELECT SUM(p.weight) FROM db.orders x, db.orders y, db.products p"
              + " WHERE x.customer = y.customer AND y.product = p.product";

      assertThat(sent(connection, sql, "42")).singleElement().asString().contains("JOIN");
      assertThat(Reports.last(connection)).isEmpty();
    }
  }
}
