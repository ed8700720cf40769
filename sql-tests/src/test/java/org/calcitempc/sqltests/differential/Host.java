package org.calcitempc.sqltests.differential;

import com.google.common.base.Splitter;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.runtime.Hook;
import org.calcitempc.Strategy;
import org.calcitempc.planner.Mpc;
import org.calcitempc.planner.MpcConfig;

/** Who plans a query. */
enum Host {
  DRIVER {
    @Override
    List<String> run(Query query, Database database, String options) throws SQLException {
      return query.runPrepared(database.connect(options));
    }
  },

  /** Stock Calcite with our program hooked in. Unlike its own driver, ours can time it out. */
  EMBEDDED {
    @Override
    List<String> run(Query query, Database database, String options) throws SQLException {
      try (Hook.Closeable ignored = Mpc.onThisThread(config(options))) {
        return query.runPrepared(database.connect(STOCK));
      }
    }
  };

  static final String STOCK = "strategy=off";

  abstract List<String> run(Query query, Database database, String options) throws SQLException;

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
