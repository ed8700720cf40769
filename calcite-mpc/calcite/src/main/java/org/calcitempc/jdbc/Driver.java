package org.calcitempc.jdbc;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;
import java.util.logging.Logger;
import org.calcitempc.internal.jdbc.ConnectionOptions;
import org.calcitempc.internal.jdbc.SessionDriver;
import org.jspecify.annotations.Nullable;

/**
 * Connects to {@code jdbc:mpc:key=value;key=value}: Calcite, with multiway joins. The driver
 * registers itself with {@link DriverManager}.
 */
public final class Driver implements java.sql.Driver {
  static {
    try {
      DriverManager.registerDriver(new Driver());
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot register the jdbc:mpc: driver", e);
    }
  }

  /** Creates a driver, for tools that load it by name. */
  public Driver() {}

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties info) throws SQLException {
    return acceptsURL(url) ? SessionDriver.open(url, info == null ? new Properties() : info) : null;
  }

  @Override
  public boolean acceptsURL(@Nullable String url) throws SQLException {
    if (url == null) {
      throw new SQLException("The URL is null");
    }
    return url.startsWith(SessionDriver.PREFIX);
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, @Nullable Properties info) {
    return ConnectionOptions.describe(info == null ? new Properties() : info);
  }

  @Override
  public int getMajorVersion() {
    return SessionDriver.VERSION.majorVersion;
  }

  @Override
  public int getMinorVersion() {
    return SessionDriver.VERSION.minorVersion;
  }

  @Override
  public boolean jdbcCompliant() {
    return SessionDriver.VERSION.jdbcCompliant;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException("The driver logs through SLF4J");
  }
}
