package org.calcitempc.sqltests.differential;

import com.google.common.base.Splitter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.tools.Program;
import org.apache.calcite.tools.Programs;
import org.apache.calcite.util.Holder;
import org.calcitempc.Strategy;
import org.calcitempc.planner.Mpc;
import org.calcitempc.planner.MpcConfig;

/**
 * Who plans a query. Those that embed us hook into {@code strategy=off} on in-memory tables, which
 * is stock Calcite with a timeout that works.
 */
enum Host {
  DRIVER,
  PROGRAM,
  HEP,
  VOLCANO;

  static final String STOCK = "strategy=off";

  Connection connect(Database database, String options) throws SQLException {
    return database.connect(this == DRIVER ? options : STOCK);
  }

  List<String> run(Query query, Database database, String options) throws SQLException {
    try (Hook.Closeable ignored = embed(config(options))) {
      return query.runPrepared(connect(database, options));
    }
  }

  private Hook.Closeable embed(MpcConfig config) {
    Consumer<Holder<Program>> hep =
        holder ->
            holder.set(
                Programs.sequence(
                    Programs.subQuery(Mpc.metadataProvider()),
                    Programs.decorrelate(),
                    Programs.hep(List.of(Mpc.joinRule(config)), true, Mpc.metadataProvider()),
                    Programs.standard(Mpc.metadataProvider())));
    Consumer<RelOptPlanner> volcano = planner -> Mpc.rules(config).forEach(planner::addRule);
    return switch (this) {
      case DRIVER -> Hook.Closeable.EMPTY;
      case PROGRAM -> Mpc.onThisThread(config);
      case HEP -> Hook.PROGRAM.addThread(hep);
      case VOLCANO -> Hook.PLANNER.addThread(volcano);
    };
  }

  private static MpcConfig config(String options) {
    MpcConfig config = MpcConfig.DEFAULT;
    for (Map.Entry<String, String> option :
        Splitter.on(';').withKeyValueSeparator('=').split(options).entrySet()) {
      String value = option.getValue();
      config =
          switch (option.getKey()) {
            case "strategy" ->
                config.withStrategy(Strategy.valueOf(value.toUpperCase(Locale.ROOT)));
            case "threads" -> config.withThreads(Integer.parseInt(value));
            case "servers" -> config.withServers(Integer.parseInt(value));
            case "seed" -> config.withSeed(Long.parseLong(value));
            case "roundCost" -> config.withRoundCost(Long.parseLong(value));
            case "memory" -> config.withMemory(Long.parseLong(value.replace("k", "")) << 10);
            default -> throw new IllegalArgumentException(option.getKey());
          };
    }
    return config;
  }
}
