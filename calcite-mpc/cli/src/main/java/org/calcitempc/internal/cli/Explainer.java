package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.calcitempc.internal.cli.explain.JoinSections;
import org.calcitempc.internal.cli.explain.OperatorSection;
import org.calcitempc.internal.cli.explain.Page;
import org.calcitempc.internal.cli.explain.Section;
import org.calcitempc.internal.cli.explain.Section.Code;
import org.calcitempc.internal.cli.explain.Section.Paragraph;
import org.calcitempc.internal.cli.explain.Words;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.files.output.AtomicFile;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.internal.plan.strategy.Candidate;
import org.jspecify.annotations.Nullable;

/** Plans or runs statements, and prints what their joins report. */
final class Explainer {
  private final Connection connection;
  private final Console console;

  Explainer(Connection connection, Console console) {
    this.connection = connection;
    this.console = console;
  }

  void explain(List<String> statements, boolean analyze, @Nullable Path html)
      throws IOException, SQLException {
    List<Section> sections = new ArrayList<>();
    Progress progress = console.progress().start();
    try (progress;
        AtomicFile page = html == null ? null : AtomicFile.create(html)) {
      for (int i = 0; i < statements.size(); i++) {
        String sql = statements.get(i);
        Reports.Outline outline = Reports.outline(connection, sql);
        if (outline.query().isPresent()) {
          sections.addAll(sections(outline.query().get(), analyze));
        } else {
          sections.add(Section.of("Statement", new Code(sql.strip())));
        }
        // A table is filled only if a later statement may read it.
        if (outline.defines() && (outline.query().isEmpty() || i + 1 < statements.size())) {
          define(sql);
        }
      }
      if (page != null) {
        page.stream().write(Page.of(sections).getBytes(UTF_8));
        page.commit();
      }
    }
    console.print(Section.text(sections));
  }

  private void define(String sql) throws SQLException {
    try (Statement statement = console.interrupt().watch(connection.createStatement())) {
      statement.execute(sql);
      console.warn(statement);
    }
    console.interrupt().check();
  }

  private List<Section> sections(String sql, boolean analyze) throws SQLException {
    List<JoinReport> planned = Reports.explain(connection, sql);
    List<Section> sections = new ArrayList<>();
    Code code = new Code(sql.strip());
    if (analyze) {
      Reports.forget(connection);
    }
    sections.add(analyze ? Section.of("Query", code, run(sql)) : Section.of("Query", code));
    List<JoinReport> reports = analyze ? Reports.last(connection) : planned;
    if (analyze && !Reports.lastOperators(connection).isEmpty()) {
      sections.add(OperatorSection.of(Reports.lastOperators(connection)));
    }
    if (reports.isEmpty()) {
      sections.add(withoutJoin(sql));
    }
    for (int i = 0; i < reports.size(); i++) {
      String title = reports.size() == 1 ? "Join" : "Join " + (i + 1) + " of " + reports.size();
      sections.addAll(
          JoinSections.of(
              title,
              reports.get(i),
              candidates(reports.get(i), planned),
              methods(reports.get(i), planned)));
    }
    return sections;
  }

  private static List<String> methods(JoinReport report, List<JoinReport> planned) {
    return Stream.concat(planned.stream().filter(plan -> plan == report), planned.stream())
        .filter(
            plan ->
                plan.hypergraph().equals(report.hypergraph())
                    && plan.sizes().equals(report.sizes()))
        .findFirst()
        .map(JoinReport::methods)
        .orElse(List.of());
  }

  /** A run skips the strategies that had no chance, whereas planning alone tries them all. */
  private static List<Candidate> candidates(JoinReport report, List<JoinReport> planned) {
    return planned.stream()
        .filter(
            plan ->
                plan.hypergraph().equals(report.hypergraph())
                    && plan.sizes().equals(report.sizes())
                    && plan.choice().chosen().equals(report.choice().chosen()))
        .findFirst()
        .orElse(report)
        .choice()
        .candidates();
  }

  private Paragraph run(String sql) throws SQLException {
    long start = System.nanoTime();
    long rows = 0;
    String value = null;
    try (Statement statement = console.interrupt().watch(connection.createStatement());
        ResultSet result = statement.executeQuery(sql)) {
      while (result.next()) {
        boolean scalar = ++rows == 1 && result.getMetaData().getColumnCount() == 1;
        value = scalar ? result.getString(1) : null;
        console.progress().wrote(rows);
      }
      console.warn(statement);
    }
    console.interrupt().check();
    return new Paragraph(
        String.format(
            Locale.ROOT,
            "It returned %s in %.2f s.",
            value == null ? Words.count(rows, "row") : "the value " + value,
            (System.nanoTime() - start) / 1e9));
  }

  private Section withoutJoin(String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet plan = statement.executeQuery("EXPLAIN PLAN FOR " + sql)) {
      plan.next();
      return Section.of(
          "No multiway join",
          new Paragraph(
              "The query has no join, or its joins are left to Calcite, as they are when the strategy is off. This is its plan:"),
          new Code(plan.getString(1)));
    }
  }
}
