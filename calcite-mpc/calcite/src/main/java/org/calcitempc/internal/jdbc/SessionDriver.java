package org.calcitempc.internal.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import java.util.ServiceLoader;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.DriverVersion;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.config.CalciteConnectionConfigImpl;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalciteFactory;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.SchemaPlus;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.sql.AnalystTypes;
import org.calcitempc.internal.table.DataSchemaProvider;
import org.calcitempc.internal.table.PathNames;
import org.jspecify.annotations.Nullable;

/**
 * Calcite's driver, for one connection. Calcite asks its driver for a preparer without saying
 * whose.
 */
public final class SessionDriver extends org.apache.calcite.jdbc.Driver {
  public static final String PREFIX = "jdbc:mpc:";

  public static final DriverVersion VERSION =
      new DriverVersion(
          "calcite-mpc JDBC Driver", "0.1.0", "calcite-mpc", "0.1.0", false, 0, 1, 0, 1);

  private final Session session;
  private @Nullable Meta meta;

  private SessionDriver(Session session) {
    this.session = session;
  }

  /** Opens a connection. Keys in the URL win over those in the properties. */
  public static Connection open(String url, Properties info) throws SQLException {
    try {
      Properties given = new Properties();
      info.stringPropertyNames().forEach(key -> given.setProperty(key, info.getProperty(key)));
      given.putAll(info);
      given.putAll(UrlKeys.parse(url.substring(PREFIX.length())));
      ConnectionOptions options = ConnectionOptions.parse(given);
      return new SessionDriver(new Session(options)).connect(url, options);
    } catch (RuntimeException e) {
      throw Errors.toSql(e);
    }
  }

  private Connection connect(String url, ConnectionOptions options) throws SQLException {
    Schema tables = options.hasFiles() ? dataSchema(options) : null;
    JavaTypeFactory types =
        tables == null
            ? null
            : AnalystTypes.factory(new CalciteConnectionConfigImpl(options.calcite()));
    AvaticaFactory objects = new ResultSetFactory(session);
    AvaticaConnection avatica =
        ((CalciteFactory) ResultSetFactory.CALCITE)
            .newConnection(this, objects, url, options.calcite(), null, types);
    CalciteConnection connection = (CalciteConnection) avatica;
    session.attach(connection, attached -> new MpcConnection(this, objects, url, attached));
    SchemaPlus root = connection.getRootSchema();
    SystemTables.addTo(root, connection.config());
    if (tables != null) {
      // Files come and go, so each statement looks again.
      root.add(PathNames.SCHEMA, tables);
      PathNames.enable(CalciteSchema.from(root));
    }
    handler.onConnectionInit(avatica);
    // Without data, a model's default schema stays.
    String chosen =
        options.files().data().isEmpty() ? connection.getSchema() : connection.config().schema();
    if (tables != null && chosen == null) {
      connection.setSchema(PathNames.SCHEMA);
    }
    connection.setAutoCommit(true);
    return session.facade();
  }

  private static Schema dataSchema(ConnectionOptions options) {
    return ServiceLoader.load(DataSchemaProvider.class, DataSchemaProvider.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new MpcException(
                    "The keys 'data' and 'fileAccess' need org.calcitempc:calcite-mpc-files on the class path"))
        .open(options.files(), Runtime.getRuntime().maxMemory() / 4, options.settings()::cluster);
  }

  @Override
  protected String getConnectStringPrefix() {
    return PREFIX;
  }

  @Override
  protected DriverVersion createDriverVersion() {
    return VERSION;
  }

  /** Calcite's connection asks first, and ours is given the same. */
  @Override
  public Meta createMeta(AvaticaConnection connection) {
    if (meta == null) {
      meta = super.createMeta(connection);
    }
    return meta;
  }

  @Override
  public CalcitePrepare createPrepare() {
    return new MpcPrepare(session);
  }
}
