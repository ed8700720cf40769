package org.calcitempc.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileSchemaFactoryTest {
  private static final String MODEL =
      """
      {version: '1.0', defaultSchema: 'f', schemas: [
        {name: 'f', type: 'custom', factory: 'org.calcitempc.files.FileSchemaFactory',
         cache: false, operand: {%s}}]}
      """;

  @TempDir private Path folder;

  private Connection connect(String driver, String operand) throws IOException, SQLException {
    Path model = Files.writeString(folder.resolve("model.json"), MODEL.formatted(operand));
    return DriverManager.getConnection("jdbc:" + driver + ":lex=JAVA;model=" + model);
  }

  private static String value(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      result.next();
      return result.getString(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mpc", "calcite"})
  void followsTheFilesBesideTheModel(String driver) throws Exception {
    Path edges = Files.createDirectory(folder.resolve("graph")).resolve("e.csv");
    Files.writeString(edges, "a,b\n1,2\n2,3\n2,4\n");
    try (Connection connection = connect(driver, "path: 'graph'")) {
      assertThat(value(connection, "SELECT COUNT(*) FROM e x JOIN e y ON x.b = y.a"))
          .isEqualTo("2");

      Files.writeString(edges, "a,b,price\n1,2,0.25\n2,1,1.50\n");
      assertThat(value(connection, "SELECT SUM(y.price) FROM e x JOIN e y ON x.b = y.a"))
          .isEqualTo("1.75");
    }
  }

  @Test
  void keepsDigitsPastCalcitesDefaultPrecision() throws Exception {
    Files.writeString(folder.resolve("t.csv"), "id,total\n1,12345678901234567890123.5\n");
    try (Connection connection = connect("mpc", "path: 't.csv'")) {
      assertThat(value(connection, "SELECT SUM(x.total) FROM t x JOIN t y ON x.total = y.total"))
          .isEqualTo("12345678901234567890123.5");
    }
  }

  @Test
  void namesAMissingOperandOrFolder() {
    assertThatThrownBy(() -> connect("mpc", "folder: '.'"))
        .hasStackTraceContaining("needs the operand 'path'");
    assertThatThrownBy(() -> connect("mpc", "path: 'absent'"))
        .hasStackTraceContaining(folder.resolve("absent").toString());
  }
}
