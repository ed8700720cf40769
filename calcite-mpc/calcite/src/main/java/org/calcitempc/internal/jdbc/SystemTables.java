package org.calcitempc.internal.jdbc;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.calcite.DataContext;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.ScannableTable;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.bounds.Numbers;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.SpillIo;
import org.jspecify.annotations.Nullable;

/** The schema {@code mpc}, whose tables describe the joins of the connection's last statement. */
final class SystemTables {
  /** The name under which a statement's context holds the reports that the tables show. */
  static final String REPORTS = "mpc.lastReports";

  private static final List<Field> LAST_RUN =
      List.of(
          new Field("join_id", SqlTypeName.INTEGER),
          new Field("strategy", SqlTypeName.VARCHAR),
          new Field("servers", SqlTypeName.INTEGER),
          new Field("rounds", SqlTypeName.INTEGER),
          new Field("tau", SqlTypeName.DOUBLE),
          new Field("rho", SqlTypeName.DOUBLE),
          new Field("psi", SqlTypeName.DOUBLE),
          new Field("predicted_load", SqlTypeName.DOUBLE),
          new Field("max_load", SqlTypeName.BIGINT),
          new Field("total_sent", SqlTypeName.BIGINT),
          new Field("output_rows", SqlTypeName.BIGINT),
          new Field("spilled_bytes", SqlTypeName.BIGINT),
          new Field("bytes_read", SqlTypeName.BIGINT),
          new Field("blocks_written", SqlTypeName.BIGINT),
          new Field("blocks_read", SqlTypeName.BIGINT),
          new Field("block_size", SqlTypeName.INTEGER),
          new Field("bound_blocks", SqlTypeName.DOUBLE),
          new Field("kappa", SqlTypeName.DOUBLE));

  private static final List<Field> LAST_LOADS =
      List.of(
          new Field("join_id", SqlTypeName.INTEGER),
          new Field("round_no", SqlTypeName.INTEGER),
          new Field("server_no", SqlTypeName.INTEGER),
          new Field("tuples", SqlTypeName.BIGINT),
          new Field("bytes", SqlTypeName.BIGINT));

  private SystemTables() {}

  /** Adds the schema so that its names, written in lower case, work with or without quotes. */
  static void addTo(SchemaPlus root, CalciteConnectionConfig config) {
    addTo(root, UnaryOperator.identity());
    if (config.caseSensitive() && config.unquotedCasing() == Casing.TO_UPPER) {
      addTo(root, name -> name.toUpperCase(Locale.ROOT));
    }
  }

  private static void addTo(SchemaPlus root, UnaryOperator<String> casing) {
    SchemaPlus schema = root.add(casing.apply("mpc"), new AbstractSchema());
    schema.add(casing.apply("last_run"), new ReportTable(LAST_RUN, casing, SystemTables::run));
    schema.add(
        casing.apply("last_loads"), new ReportTable(LAST_LOADS, casing, SystemTables::loads));
  }

  static boolean isSystemTable(Table table) {
    return table instanceof ReportTable;
  }

  private static List<@Nullable Object[]> run(int id, JoinReport report) {
    SpillIo spill = report.spill();
    Numbers numbers = Numbers.of(report.hypergraph());
    return List.<@Nullable Object[]>of(
        new Object[] {
          id,
          report.strategy().toString(),
          report.servers(),
          report.rounds(),
          numbers.tau().doubleValue(),
          numbers.rho().doubleValue(),
          numbers.psi().doubleValue(),
          report.predictedLoad(),
          report.maxLoad(),
          report.totalSent(),
          report.outputRows(),
          spill.bytesWritten(),
          spill.bytesRead(),
          spill.blocksWritten(),
          spill.blocksRead(),
          spill.blockSize(),
          spill.boundBlocks(),
          numbers.kappa().doubleValue()
        });
  }

  private static List<@Nullable Object[]> loads(int id, JoinReport report) {
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (int round = 0; round < report.loads().size(); round++) {
      RoundLoad load = report.loads().get(round);
      for (int server = 0; server < load.tuples().length(); server++) {
        rows.add(
            new Object[] {
              id, round + 1, server, load.tuples().get(server), load.bytes().get(server)
            });
      }
    }
    return rows;
  }

  private record Field(String name, SqlTypeName type) {}

  /** A table with some rows for each join. */
  private static final class ReportTable extends AbstractTable implements ScannableTable {
    private final List<Field> fields;
    private final UnaryOperator<String> casing;
    private final BiFunction<Integer, JoinReport, List<@Nullable Object[]>> rowsOf;

    ReportTable(
        List<Field> fields,
        UnaryOperator<String> casing,
        BiFunction<Integer, JoinReport, List<@Nullable Object[]>> rowsOf) {
      this.fields = fields;
      this.casing = casing;
      this.rowsOf = rowsOf;
    }

    @Override
    public RelDataType getRowType(RelDataTypeFactory types) {
      RelDataTypeFactory.Builder row = types.builder();
      fields.forEach(field -> row.add(casing.apply(field.name()), field.type()));
      return row.build();
    }

    @Override
    public Schema.TableType getJdbcTableType() {
      return Schema.TableType.SYSTEM_TABLE;
    }

    @Override
    public Enumerable<@Nullable Object[]> scan(DataContext context) {
      List<?> reports = context.get(REPORTS) instanceof List<?> list ? list : List.of();
      List<@Nullable Object[]> rows = new ArrayList<>();
      for (int i = 0; i < reports.size(); i++) {
        rows.addAll(rowsOf.apply(i + 1, (JoinReport) reports.get(i)));
      }
      return Linq4j.asEnumerable(rows);
    }
  }
}
