package org.calcitempc.internal.cli.explain;

import static org.calcitempc.internal.cli.explain.Words.count;
import static org.calcitempc.internal.cli.explain.Words.number;

import com.google.common.base.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.calcitempc.internal.cli.explain.Section.Block;
import org.calcitempc.internal.cli.explain.Section.Figure;
import org.calcitempc.internal.cli.explain.Section.Paragraph;
import org.calcitempc.internal.cli.explain.Section.Table;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.SpillIo;
import org.calcitempc.internal.plan.strategy.Candidate;
import org.calcitempc.internal.query.Hypergraph;

/** Explains a join's report to someone who has not read the paper. */
public final class JoinSections {
  private static final int STEPS_SHOWN_PER_ROUND = 6;
  private static final int HEAVY_VALUES_SHOWN = 5;

  private final JoinReport report;
  private final Hypergraph query;
  private final SizedBounds bounds;

  private JoinSections(JoinReport report) {
    this.report = report;
    this.query = report.hypergraph();
    double[] sizes = report.sizes().stream().mapToDouble(Long::doubleValue).toArray();
    this.bounds = SizedBounds.of(query, sizes, report.servers());
  }

  public static List<Section> of(
      String title, JoinReport report, List<Candidate> candidates, List<String> methods) {
    JoinSections join = new JoinSections(report);
    List<Section> sections = new ArrayList<>();
    sections.add(join.hypergraph(title));
    sections.add(QuerySections.numbers(join.query));
    sections.add(QuerySections.bounds(join.bounds));
    sections.add(join.choice(candidates));
    sections.add(join.heavyValues());
    sections.add(join.plan());
    if (!methods.isEmpty()) {
      sections.add(
          Section.of(
              "Local join", new Paragraph("Each server will " + String.join("; ", methods) + ".")));
    }
    if (!report.loads().isEmpty()) {
      sections.add(join.measured());
    }
    if (!report.spill().equals(SpillIo.NONE)) {
      sections.add(disk(report.spill()));
    }
    return sections;
  }

  private Section hypergraph(String title) {
    Set<String> heavy =
        report.heavy().stream().map(JoinReport.HeavyValues::variable).collect(Collectors.toSet());
    List<List<String>> atoms = new ArrayList<>();
    for (int i = 0; i < query.edges().size(); i++) {
      Hypergraph.Edge edge = query.edges().get(i);
      String variables = String.join(", ", Words.variables(query, edge.variables()));
      atoms.add(List.of(edge.name(), variables, number(report.sizes().get(i))));
    }
    return Section.of(
        title + ": " + count(atoms.size(), "table") + " on " + count(report.servers(), "server"),
        new Paragraph(
            "Columns that must be equal count as one variable, named after one of them. That gives the hypergraph %s."
                .formatted(query)),
        new Figure(
            () -> HypergraphDrawing.of(query, heavy),
            "Tables are boxes, tied to their variables. Orange variables have heavy values."),
        new Table(List.of("table", "variables", "tuples"), atoms));
  }

  private Section choice(List<Candidate> candidates) {
    List<Block> blocks = new ArrayList<>();
    blocks.add(
        new Figure(
            () -> Charts.candidates(candidates, report.strategy()),
            "The predicted load of each strategy. Shorter is better."));
    blocks.add(
        new Table(
            List.of("", "strategy", "rounds", "predicted load", "guarantee"),
            candidates.stream()
                .map(
                    candidate ->
                        List.of(
                            candidate.strategy() == report.strategy() ? "*" : "",
                            candidate.strategy().toString(),
                            number(candidate.rounds()),
                            number(candidate.predictedLoad()),
                            candidate.guarantee().description()))
                .toList()));
    blocks.add(new Paragraph("* " + report.choice().reason()));
    blocks.add(
        new Paragraph(
            "hypercube sends all tuples to one grid of servers. one_round gives frequent values grids of their own. multi_round first filters tables by one another. binary joins two tables at a time."));
    candidates.stream()
        .filter(candidate -> !candidate.note().isEmpty())
        .forEach(c -> blocks.add(new Paragraph(c.strategy() + ": " + c.note())));
    if (report.servers() == 1) {
      blocks.add(new Paragraph("One server gets everything. To compare plans, try --servers 64."));
    }
    return new Section("Candidates", blocks);
  }

  private Section heavyValues() {
    String meaning = "A value is heavy if it is so frequent that its tuples would swamp a server. ";
    if (report.heavy().isEmpty()) {
      return Section.of("Heavy values", new Paragraph(meaning + "This plan sets none apart."));
    }
    List<List<String>> rows = new ArrayList<>();
    for (JoinReport.HeavyValues values : report.heavy()) {
      for (JoinReport.HeavyValue top : values.top().stream().limit(HEAVY_VALUES_SHOWN).toList()) {
        String value = Ascii.truncate(top.value(), 60, "...");
        rows.add(List.of(values.variable(), value, number(top.degree()), top.atom()));
      }
    }
    String counts =
        report.heavy().stream()
            .map(values -> count(values.count(), "value") + " of " + values.variable())
            .collect(Collectors.joining(", "));
    return Section.of(
        "Heavy values",
        new Paragraph(meaning + "This plan sets apart " + counts + ". The most frequent are:"),
        new Table(List.of("variable", "value", "tuples", "in table"), rows));
  }

  private Section plan() {
    if (report.steps().isEmpty()) {
      return Section.of("Plan", new Paragraph("No tuples can join, so none are sent."));
    }
    List<List<String>> rows = new ArrayList<>();
    for (int round : report.steps().stream().map(JoinReport.Step::round).distinct().toList()) {
      List<JoinReport.Step> steps =
          report.steps().stream().filter(step -> step.round() == round).toList();
      steps.stream().limit(STEPS_SHOWN_PER_ROUND).forEach(step -> rows.add(row(step)));
      if (steps.size() > STEPS_SHOWN_PER_ROUND) {
        String more = "and " + count(steps.size() - STEPS_SHOWN_PER_ROUND, "smaller step");
        rows.add(List.of(number(round), "", "", "", more));
      }
    }
    return Section.of(
        "Plan: " + report.strategy() + ", " + count(report.rounds(), "round"),
        new Paragraph(
            "Each step arranges servers in a grid. A variable's share is the number of parts that"
                + " its values are cut into. A tuple goes to every server that matches its values."),
        new Table(List.of("round", "servers", "mean load", "shares", "step"), rows));
  }

  private static List<String> row(JoinReport.Step step) {
    String shares =
        step.shares().stream()
            .map(share -> share.of() + ": " + share.parts())
            .collect(Collectors.joining(", "));
    return List.of(
        number(step.round()),
        number(step.cells()),
        number(step.predictedLoad()),
        shares.isEmpty() ? "none" : shares,
        step.description());
  }

  private Section measured() {
    double bound = bounds.load(report.rounds());
    List<Block> blocks = new ArrayList<>();
    blocks.add(
        new Table(
            List.of(
                "round",
                "measured load",
                "predicted",
                "worst-case bound",
                "mean",
                "tuples sent",
                "bytes"),
            IntStream.range(0, report.loads().size()).mapToObj(i -> row(i, bound)).toList()));
    blocks.add(
        new Paragraph(
            "The measured load is that of the busiest server, over all tables. The bound is for one table of the worst data of these sizes, so the load can lie on either side of it. The join handed on "
                + count(report.outputRows(), "row")
                + ", after any aggregate that ran inside it."));
    for (int i = 0; i < report.loads().size(); i++) {
      int round = i;
      blocks.add(
          new Figure(
              () -> Charts.loads(report.loads().get(round), predicted(round), bound),
              "Round " + (round + 1) + ": " + Charts.loadsCaption(report.servers())));
    }
    return new Section("Measured loads", blocks);
  }

  private List<String> row(int round, double bound) {
    RoundLoad load = report.loads().get(round);
    return List.of(
        number(round + 1),
        number(load.max()),
        number(predicted(round)),
        number(bound),
        number((double) load.total() / report.servers()),
        number(load.total()),
        Words.bytes(load.bytes().stream().sum()));
  }

  private double predicted(int round) {
    List<Double> loads = report.choice().chosen().predictedLoads();
    return round < loads.size() ? loads.get(round) : 0;
  }

  private static Section disk(SpillIo io) {
    long blocks = io.blocksWritten() + io.blocksRead();
    return Section.of(
        "Disk",
        new Paragraph(
            "The join did not fit in its memory, so the servers ran one after another from disk, in"
                + " blocks of "
                + Words.bytes(io.blockSize())
                + ". The paper's bound leaves out a constant factor."),
        new Table(
            List.of("traffic", "blocks", "bytes"),
            List.of(
                List.of("written", number(io.blocksWritten()), number(io.bytesWritten())),
                List.of("read", number(io.blocksRead()), number(io.bytesRead())),
                List.of("total", number(blocks), number(io.bytesWritten() + io.bytesRead())),
                List.of(
                    "bound",
                    number(io.boundBlocks()),
                    number(io.boundBlocks() * io.blockSize())))));
  }
}
