package org.calcitempc.internal.rel;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.apache.calcite.DataContext;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.validate.SqlConformance;
import org.apache.calcite.sql.validate.SqlConformanceEnum;
import org.apache.calcite.util.ImmutableBitSet;
import org.calcitempc.Strategy;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Term;
import org.calcitempc.internal.rex.CompiledExpr;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.rex.Safety;
import org.calcitempc.internal.rex.VectorCompiler;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.statement.JoinPattern;
import org.calcitempc.internal.statement.JoinPlan;
import org.calcitempc.internal.statement.JoinResults;
import org.calcitempc.internal.statement.QueryTemplate;
import org.calcitempc.internal.statement.Settings;
import org.calcitempc.internal.statement.Sums;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/** Translates a {@link MultiwayJoin} into the plan that runs it. */
public final class JoinCompiler {
  private final MultiwayJoin join;
  private final JoinSpec spec;
  private final Classifier classifier;
  private final List<Conjunct> where;
  private final List<List<Conjunct>> on = new ArrayList<>();
  private final SourceColumns columns;
  private final VectorCompiler expressions;

  private JoinCompiler(MultiwayJoin join, SqlConformance conformance) {
    this.join = join;
    this.spec = join.spec();
    this.classifier = join.classifier();
    this.where = classifier.where(spec.conjuncts());
    spec.atoms().forEach(atom -> on.add(classifier.on(on.size(), atom.on())));
    this.columns = new SourceColumns(join, classifier.layout());
    this.expressions = new VectorCompiler(join.getCluster().getRexBuilder(), conformance);
  }

  public static JoinPlan compile(MultiwayJoin join, SqlConformance conformance) {
    return new JoinCompiler(join, conformance).compile();
  }

  /** Returns a join's hypergraph, for which no expression need be compiled. */
  static Hypergraph hypergraph(MultiwayJoin join) {
    return new JoinCompiler(join, SqlConformanceEnum.DEFAULT).pattern().hypergraph();
  }

  private JoinPlan compile() {
    JoinPattern pattern = pattern();
    List<QueryTemplate.Filter> filters = new ArrayList<>();
    List<QueryTemplate.Condition> conditions = new ArrayList<>();
    addConditions(QueryTemplate.Condition.WHERE, spec.conjuncts(), where, filters, conditions);
    for (int atom = 0; atom < on.size(); atom++) {
      addConditions(atom, spec.atoms().get(atom).on(), on.get(atom), filters, conditions);
    }
    List<JoinResults.Maker> results = new ArrayList<>();
    List<Integer> positions = new ArrayList<>();
    Function<DataContext, Output> output = output(results, positions);
    return new JoinPlan(
        columns.feeds(expressions),
        new QueryTemplate(
            pattern,
            filters,
            conditions,
            output,
            positions,
            spec.aggregation() != null && spec.aggregation().groupCount() == 0),
        new JoinResults(results, Representation.kinds(join.getRowType())),
        settings());
  }

  /** An aggregate of one input has no strategy to force, and goes to a cluster only for a table. */
  private Settings settings() {
    if (spec.atoms().size() > 1) {
      return join.settings();
    }
    Settings settings = join.settings().with(Strategy.AUTO, OptionalInt.empty());
    return ColumnScan.tableOf(join.getInput(0)) != null
        ? settings
        : settings.toBuilder().engine(JoinOptions.DEFAULT.engine()).build();
  }

  private JoinPattern pattern() {
    List<JoinPattern.Equality> equalities = new ArrayList<>();
    List<JoinPattern.Inequality> inequalities = new ArrayList<>();
    Map<Integer, ImmutableBitSet> keyFields = new HashMap<>();
    for (Conjunct conjunct : Iterables.concat(where, Iterables.concat(on))) {
      if (conjunct instanceof Conjunct.Key key) {
        equalities.add(
            new JoinPattern.Equality(
                columns.column(key.left()), columns.column(key.right()), key.nullMatches()));
        for (AtomValue side : List.of(key.left(), key.right())) {
          keyFields.merge(
              side.atom(), RelOptUtil.InputFinder.bits(side.expression()), ImmutableBitSet::union);
        }
      } else if (conjunct instanceof Conjunct.Range range) {
        inequalities.add(
            new JoinPattern.Inequality(
                columns.ordinal(range.left()), range.operator(), columns.ordinal(range.right())));
      } else if (conjunct instanceof Conjunct.Late late) {
        throw new IllegalArgumentException("Cannot run inside a join: " + late.condition());
      }
    }
    List<JoinPattern.Member> members = new ArrayList<>();
    for (JoinSpec.AtomSpec atom : spec.atoms()) {
      int index = members.size();
      boolean onlyTested = atom.kind() == AtomKind.SEMI || atom.kind() == AtomKind.NEGATED;
      int keys = keyFields.getOrDefault(index, ImmutableBitSet.of()).cardinality();
      members.add(
          new JoinPattern.Member(
              atom.name(),
              columns.sourceOf(index),
              columns.names(index),
              atom.width() > keys && !onlyTested,
              atom.kind() == AtomKind.SET,
              atom.kind().role()));
    }
    return new JoinPattern(members, equalities, inequalities);
  }

  /** Compiles those conditions of a dependent atom, or of the results, that are no keys. */
  private void addConditions(
      int owner,
      List<RexNode> written,
      List<Conjunct> parts,
      List<QueryTemplate.Filter> filters,
      List<QueryTemplate.Condition> conditions) {
    for (int i = 0; i < parts.size(); i++) {
      RexNode condition = written.get(i);
      AtomValue local = parts.get(i) instanceof Conjunct.Local part ? part.condition() : null;
      if (local != null && Safety.of(condition) == Safety.SAFE) {
        filters.add(filter(local));
      } else if (local != null && spec.atoms().get(local.atom()).kind() == AtomKind.SET) {
        // A set has no rows to test later, so only its other filters can guard this one.
        filters.add(filter(allFilters(local.atom())));
      } else if (local != null || parts.get(i) instanceof Conjunct.Across) {
        conditions.add(
            new QueryTemplate.Condition(
                owner,
                columnsOf(condition),
                expressions.compileCompact(condition),
                local == null ? OptionalInt.empty() : OptionalInt.of(local.atom())));
      }
    }
  }

  private QueryTemplate.Filter filter(AtomValue condition) {
    return new QueryTemplate.Filter(
        condition.atom(), expressions.compile(columns.overSource(condition)));
  }

  private AtomValue allFilters(int atom) {
    List<RexNode> filters = new ArrayList<>();
    for (Conjunct conjunct : where) {
      if (conjunct instanceof Conjunct.Local local && local.condition().atom() == atom) {
        filters.add(local.condition().expression());
      }
    }
    return new AtomValue(
        atom, RexUtil.composeConjunction(join.getCluster().getRexBuilder(), filters));
  }

  private List<ColumnRef> columnsOf(RexNode expression) {
    return RelOptUtil.InputFinder.bits(expression).asList().stream().map(columns::column).toList();
  }

  private Function<DataContext, Term> term(RexNode expression) {
    List<ColumnRef> read = columnsOf(expression);
    if (expression instanceof RexInputRef) {
      return context -> read.get(0);
    }
    CompiledExpr compiled = expressions.compileCompact(expression);
    return context -> new Term.Computed(read, compiled.bind(context), compiled.kind());
  }

  /** Returns what to ask of the core, and adds how each result column comes from its answer. */
  private Function<DataContext, Output> output(
      List<JoinResults.Maker> results, List<Integer> positions) {
    JoinSpec.Aggregation aggregation = spec.aggregation();
    List<RexNode> values = new ArrayList<>();
    int plain = aggregation == null ? spec.projects().size() : aggregation.groupCount();
    for (RexNode project : spec.projects().subList(0, plain)) {
      int position = positionIn(values, project);
      positions.add(position);
      results.add(batch -> batch.column(position));
    }
    int width = values.size();
    List<Total> totals = new ArrayList<>();
    if (aggregation != null) {
      for (AggregateCall call : aggregation.calls()) {
        results.add(result(call, total -> width + positionIn(totals, total)));
      }
      if (width == 0 && totals.isEmpty()) {
        totals.add(new Total(Output.Function.COUNT, null));
      }
    }
    List<Output.Function> functions = totals.stream().map(Total::function).toList();
    int[] arguments =
        totals.stream()
            .mapToInt(total -> total.argument == null ? -1 : positionIn(values, total.argument))
            .toArray();
    List<Function<DataContext, Term>> compiled = values.stream().map(this::term).toList();
    return context -> {
      List<Term> terms = compiled.stream().map(term -> term.apply(context)).toList();
      List<Output.Aggregate> aggregates = new ArrayList<>();
      for (int i = 0; i < arguments.length; i++) {
        aggregates.add(
            new Output.Aggregate(
                functions.get(i), arguments[i] < 0 ? null : terms.get(arguments[i])));
      }
      return aggregation == null
          ? new Output.Rows(terms)
          : new Output.Groups(terms.subList(0, width), aggregates);
    };
  }

  /** An aggregate that the core has. */
  private record Total(Output.Function function, @Nullable RexNode argument) {}

  /**
   * Returns how a call's column is made, given where the core puts each total that is asked of it.
   */
  private JoinResults.Maker result(AggregateCall call, ToIntFunction<Total> ask) {
    RexNode argument =
        call.getArgList().isEmpty() ? null : spec.projects().get(call.getArgList().get(0));
    SqlKind kind = call.getAggregation().getKind();
    Output.Function function =
        switch (kind) {
          case COUNT -> Output.Function.COUNT;
          case MIN -> Output.Function.MIN;
          case MAX, ANY_VALUE, SINGLE_VALUE -> Output.Function.MAX;
          case SUM, SUM0, AVG -> Output.Function.SUM;
          default -> throw new IllegalArgumentException("Cannot run inside a join: " + call);
        };
    int total = ask.applyAsInt(new Total(function, argument));
    if (kind == SqlKind.SINGLE_VALUE) {
      int count = ask.applyAsInt(new Total(Output.Function.COUNT, null));
      return batch -> singleValue(batch.column(total), batch.column(count));
    }
    if (function != Output.Function.SUM) {
      return batch -> batch.column(total);
    }
    Sums sums =
        new Sums(
            Representation.of(requireNonNull(argument).getType()),
            call.getType(),
            join.getCluster().getTypeFactory().getTypeSystem().roundingMode());
    if (kind == SqlKind.AVG) {
      int count = ask.applyAsInt(new Total(Output.Function.COUNT, argument));
      return batch -> sums.average(batch.column(total), batch.column(count));
    }
    return batch -> sums.sum(batch.column(total), kind == SqlKind.SUM0);
  }

  private static Column singleValue(Column values, Column counts) {
    for (int row = 0; row < counts.size(); row++) {
      if (Column.integer(counts, row) > 1) {
        // As Calcite's own operator says it.
        throw new IllegalStateException("more than one value in agg SINGLE_VALUE");
      }
    }
    return values;
  }

  static <E> int positionIn(List<E> list, E element) {
    if (!list.contains(element)) {
      list.add(element);
    }
    return list.indexOf(element);
  }
}
